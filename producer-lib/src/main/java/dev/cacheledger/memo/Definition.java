package dev.cacheledger.memo;

import dev.cacheledger.client.LedgerException;
import dev.cacheledger.memo.MemoListener.Trouble;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** One memoized function: how its keys and values are made, and who hears of its calls. */
record Definition<R>(Memoizer memoizer, String name, String version, Codec<R> codec, MemoOptions options) {
    Definition {
        Text.checkIdentifier("function", name);
        Text.checkIdentifier("version", version);
    }

    /** Checked at first use, since an override may yet change either side. */
    void checkUsable() {
        if (options.refreshAhead.compareTo(options.ttl) >= 0) {
            throw new BadInput("refreshAhead", "must be shorter than the TTL, " + Times.format(options.ttl));
        } else if (memoizer.background.isClosed()) {
            throw new IllegalStateException("the memoizer is closed");
        }
    }

    Key key(List<?> arguments) {
        Map<String, String> parts = new HashMap<>(Map.of("tool", "memo", "function", name, "version", version));
        parts.put("arguments", Digest.of(options.arguments.encode(arguments)).hex());
        if (!options.prefix.isEmpty()) {
            parts.put("prefix", options.prefix);
        }
        if (options.encryption != null) {
            // Or else a reader without encryption might take ciphertext for a result.
            parts.put("encrypted", "true");
        }
        return memoizer.breaker.client.key(parts);
    }

    byte[] seal(KeyId id, R result) throws IOException, GeneralSecurityException {
        byte[] bytes = codec.encode(result);
        return options.encryption == null ? bytes : options.encryption.encrypt(id, bytes);
    }

    R open(KeyId id, byte[] value) throws IOException, GeneralSecurityException {
        return codec.decode(options.encryption == null ? value : options.encryption.decrypt(id, value));
    }

    void report(CallReport report) {
        tell(listener -> listener.called(report));
    }

    void report(Trouble trouble, Exception cause) {
        tell(listener -> listener.troubled(name, trouble, cause));
    }

    /** Reports a request that failed, and returns what that makes of the call. */
    CallReport.Source failed(Exception cause) {
        if (cause instanceof LedgerException refusal && !CircuitBreaker.isOutage(refusal)) {
            report(Trouble.REFUSED, cause);
            return CallReport.Source.REFUSED;
        } else if (!(cause instanceof CircuitBreaker.Outage down) || down.first) {
            report(Trouble.UNREACHABLE, cause);
        }
        return CallReport.Source.UNREACHABLE;
    }

    private void tell(Consumer<MemoListener> news) {
        try {
            news.accept(options.listener);
        } catch (RuntimeException e) {
            System.getLogger(Definition.class.getPackageName())
                    .log(System.Logger.Level.WARNING, "the listener of " + name + " threw", e);
        }
    }
}
