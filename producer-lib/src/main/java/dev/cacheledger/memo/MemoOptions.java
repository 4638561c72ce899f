package dev.cacheledger.memo;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How functions are memoized. Immutable: start from {@link #DEFAULT}. A {@link Memoizer} has one set, which each
 * function inherits and may override.
 */
public final class MemoOptions {
    /** Results live 5 minutes; a lease, and the wait for one, 10 seconds. No prefix, early refresh or encryption. */
    public static final MemoOptions DEFAULT = new MemoOptions();

    private static final Duration LONGEST_LEASE = Duration.ofHours(24);

    /** Changed only before the options that hold them are made. */
    private static final class Values {
        Duration ttl = Duration.ofMinutes(5);
        Duration leaseTtl = Duration.ofSeconds(10);
        Duration longestWait = Duration.ofSeconds(10);
        Duration timeout = Duration.ofSeconds(5);
        Duration refreshAhead = Duration.ZERO;
        String prefix = "";
        Arguments arguments = Arguments.PLAIN;
        MemoListener listener = report -> {};

        @Nullable
        Encryption encryption;
    }

    final Duration ttl;
    final Duration leaseTtl;
    final Duration longestWait;
    final Duration timeout;
    final Duration refreshAhead;
    final String prefix;
    final Arguments arguments;
    final MemoListener listener;
    final @Nullable Encryption encryption;

    private MemoOptions() {
        this(new Values());
    }

    private MemoOptions(Values values) {
        ttl = values.ttl;
        leaseTtl = values.leaseTtl;
        longestWait = values.longestWait;
        timeout = values.timeout;
        refreshAhead = values.refreshAhead;
        prefix = values.prefix;
        arguments = values.arguments;
        listener = values.listener;
        encryption = values.encryption;
    }

    /** How long a result is served. */
    public MemoOptions withTtl(Duration ttl) {
        return with(next -> next.ttl = Times.checkTtl("ttl", ttl));
    }

    /** How long others are kept waiting if this process dies while computing. The lease is renewed until then. */
    public MemoOptions withLeaseTtl(Duration ttl) {
        if (ttl.compareTo(LONGEST_LEASE) > 0) {
            throw new BadInput("leaseTtl", "is longer than the limit of " + Times.format(LONGEST_LEASE));
        }
        return with(next -> next.leaseTtl = Times.checkTtl("leaseTtl", ttl));
    }

    /** How long to wait for another process's computation, before computing here without saving. May be zero. */
    public MemoOptions withLongestWait(Duration wait) {
        return with(next -> next.longestWait = wait.isZero() ? wait : Times.checkTtl("longestWait", wait));
    }

    /** How long the ledger may take to answer, retries included, before it counts as unreachable: 5 s by default. */
    public MemoOptions withTimeout(Duration timeout) {
        return with(next -> next.timeout = Times.checkTtl("timeout", timeout));
    }

    /**
     * A hit with less than this left to live is also computed afresh, on a background thread of one process. It must be
     * shorter than the TTL. Zero turns it off.
     */
    public MemoOptions withRefreshAhead(Duration ahead) {
        return with(next -> next.refreshAhead = ahead.isZero() ? ahead : Times.checkTtl("refreshAhead", ahead));
    }

    /** Keeps these keys apart from other applications' in the namespace, as the part {@code prefix}. Empty is none. */
    public MemoOptions withPrefix(String prefix) {
        return with(next -> next.prefix = prefix.isEmpty() ? prefix : Text.check("prefix", prefix, Limits.PART_BYTES));
    }

    /** Encrypts results; null for no encryption. Encrypted results have keys of their own. */
    public MemoOptions withEncryption(@Nullable Encryption encryption) {
        return with(next -> next.encryption = encryption);
    }

    /** Lets {@code type} and its subtypes be arguments. Equal values must encode to equal bytes, in every process. */
    public <T> MemoOptions withArgumentCodec(Class<T> type, Codec<T> codec) {
        return with(next -> next.arguments = arguments.with(type, codec));
    }

    /** Who is told of each call, in place of any listener before. */
    public MemoOptions withListener(MemoListener listener) {
        return with(next -> next.listener = listener);
    }

    private MemoOptions with(Consumer<Values> change) {
        Values next = new Values();
        next.ttl = ttl;
        next.leaseTtl = leaseTtl;
        next.longestWait = longestWait;
        next.timeout = timeout;
        next.refreshAhead = refreshAhead;
        next.prefix = prefix;
        next.arguments = arguments;
        next.listener = listener;
        next.encryption = encryption;
        change.accept(next);
        return new MemoOptions(next);
    }
}
