package dev.cacheledger.memo;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.EntryView;
import dev.cacheledger.client.Download;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.memo.CallReport.Source;
import dev.cacheledger.memo.MemoListener.Trouble;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Status;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One memoized call: its lookup, lease, computation and save. It is used by one thread at a time. */
final class Call<R> {
    /** A value can vanish between the answer that it is present and the lookup, but not for ever. */
    private static final int MAX_ROUNDS = 8;

    private record CachedResult<R>(R result, @Nullable Instant expiresAt) {}

    final Key key;

    private final Definition<R> definition;
    private final MemoOptions options;
    private final CircuitBreaker breaker;
    private final List<?> arguments;

    /** Where the result comes from, or null while that is undecided. */
    private @Nullable Source source;

    private @Nullable CachedResult<R> found;
    private @Nullable Turn turn;
    /** Whether an unusable or expiring value is cached, so that the result must be saved in replace mode. */
    private boolean replacing;

    private long lookupNanos;
    private long waitNanos;
    private long decodeNanos;

    Call(Definition<R> definition, List<?> arguments) {
        this.definition = definition;
        this.options = definition.options();
        this.breaker = definition.memoizer().breaker;
        this.arguments = arguments;
        this.key = definition.key(arguments);
    }

    R run(Supplier<? extends R> computation) {
        try {
            lookUp();
            contend(System.nanoTime() + options.longestWait.toNanos());
            return isHit() ? serve(computation) : compute(computation);
        } finally {
            release();
        }
    }

    boolean isHit() {
        return source == Source.HIT;
    }

    /** Makes a call that had given up waiting for the lease undecided again. Returns whether it had given up. */
    boolean resumeWaiting() {
        boolean gaveUp = source == Source.WAIT_OVER;
        source = gaveUp ? null : source;
        return gaveUp;
    }

    /** Takes this key's share of a bulk lookup, which leaves out large values. */
    void lookedUp(EntryView entry, long nanos) {
        lookupNanos += nanos;
        if (entry.status() == Status.HIT && entry.value() != null && entry.winner() != null) {
            decode(entry.value().toArray(), entry.winner().expiresAt());
        } else if (entry.status() == Status.HIT) {
            lookUp();
        }
    }

    void goWithoutLedger(Source why) {
        source = why;
    }

    /** Decides the call, if it is undecided: by the lease, by a value that lands, or by the deadline. */
    void contend(long deadline) {
        for (int round = 0; source == null && round < MAX_ROUNDS; round++) {
            Outcome outcome = acquire(Duration.ofMillis(Math.max(0, (deadline - System.nanoTime()) / 1_000_000)));
            if (outcome == Outcome.PRESENT) {
                lookUp();
                replacing = true;
            } else if (outcome == Outcome.GRANTED) {
                if (replacing) {
                    // A refresh is granted even if someone has just put a good value in place.
                    lookUp();
                }
                if (isHit()) {
                    release();
                } else {
                    source = Source.COMPUTED;
                }
            } else {
                break;
            }
        }
        source = requireNonNullElse(source, Source.WAIT_OVER);
    }

    /** The result of a hit. */
    R serve(Supplier<? extends R> computation) {
        if (isDue()) {
            Call<R> refresh = new Call<>(definition, arguments);
            definition.memoizer().background.refresh(key.id(), () -> refresh.refresh(computation));
        }
        report(false, 0);
        return requireNonNull(found).result;
    }

    /** Hands a result, and the lease, over to be saved. It is encoded here, before the caller can change it. */
    void save(R result) {
        Turn held = turn;
        if (held == null) {
            return;
        }
        try {
            byte[] value = definition.seal(key.id(), result);
            definition.memoizer().background.save(value.length, new SaveTask(definition, key, value, held, replacing));
            turn = null;
        } catch (IOException | GeneralSecurityException | RuntimeException e) {
            definition.report(Trouble.UNSAVED, e);
        }
    }

    /** Frees the lease, unless there is none or a save has it. */
    void release() {
        Turn held = turn;
        turn = null;
        if (held != null) {
            breaker.release(held, options.timeout);
        }
    }

    void joined(long start, boolean threw) {
        source = Source.SHARED;
        waitNanos = System.nanoTime() - start;
        report(threw, 0);
    }

    void report(boolean threw, long computeNanos) {
        definition.report(new CallReport(
                definition.name(),
                key.id(),
                requireNonNull(source),
                threw,
                Duration.ofNanos(lookupNanos),
                Duration.ofNanos(waitNanos),
                Duration.ofNanos(computeNanos),
                Duration.ofNanos(decodeNanos)));
    }

    private R compute(Supplier<? extends R> computation) {
        long start = System.nanoTime();
        R result;
        try {
            result = computation.get();
        } catch (Throwable failure) {
            report(true, System.nanoTime() - start);
            throw failure;
        }
        long nanos = System.nanoTime() - start;
        save(result);
        report(false, nanos);
        return result;
    }

    private void refresh(Supplier<? extends R> computation) {
        try {
            replacing = true;
            if (acquire(Duration.ZERO) != Outcome.GRANTED) {
                return;
            }
            lookUp();
            if (!isHit() || isDue()) {
                source = Source.REFRESHED;
                compute(() -> {
                    R result = computation.get();
                    if (!definition.key(arguments).equals(key)) {
                        throw new IllegalStateException("the arguments were changed after the call returned");
                    }
                    return result;
                });
            }
        } catch (RuntimeException e) {
            definition.report(Trouble.REFRESH_FAILED, e);
        } finally {
            release();
        }
    }

    private boolean isDue() {
        Instant expiresAt = requireNonNull(found).expiresAt;
        return !options.refreshAhead.isZero()
                && expiresAt != null
                && Instant.now().plus(options.refreshAhead).isAfter(expiresAt);
    }

    private void lookUp() {
        long start = System.nanoTime();
        byte[] value;
        Instant expiresAt;
        try (Download download = breaker.ask(
                options.timeout, () -> breaker.client.download(key, ReadOptions.DEFAULT), Download::close)) {
            if (!download.served()) {
                return;
            }
            value = download.bytes();
            expiresAt = download.expiresAt();
        } catch (CircuitBreaker.Outage | LedgerException e) {
            source = definition.failed(e);
            return;
        } finally {
            lookupNanos += System.nanoTime() - start;
        }
        decode(value, expiresAt);
    }

    private void decode(byte[] value, @Nullable Instant expiresAt) {
        long start = System.nanoTime();
        try {
            found = new CachedResult<>(definition.open(key.id(), value), expiresAt);
            source = Source.HIT;
        } catch (IOException | GeneralSecurityException | RuntimeException e) {
            if (!replacing) {
                definition.report(Trouble.UNREADABLE, e);
            }
            replacing = true;
        }
        decodeNanos += System.nanoTime() - start;
    }

    /** Asks for the lease. Returns null if the ledger refused or did not answer. */
    private @Nullable Outcome acquire(Duration wait) {
        LeaseOptions asked =
                LeaseOptions.DEFAULT.withTtl(options.leaseTtl).withWait(wait).withRefresh(replacing);
        long start = System.nanoTime();
        try {
            Turn answer = breaker.ask(wait.plus(options.timeout), () -> breaker.client.lease(key, asked), Turn::close);
            turn = answer.outcome() == Outcome.GRANTED ? answer : null;
            return answer.outcome();
        } catch (CircuitBreaker.Outage | LedgerException e) {
            source = definition.failed(e);
            return null;
        } finally {
            waitNanos += System.nanoTime() - start;
        }
    }
}
