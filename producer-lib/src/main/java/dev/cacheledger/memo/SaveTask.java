package dev.cacheledger.memo;

import dev.cacheledger.api.Written;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.memo.MemoListener.Trouble;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import java.time.Duration;

/** Inserts a result under its lease, and ends that lease whatever happens. */
@SuppressWarnings("ArrayRecordComponent") // Saves are never compared.
record SaveTask(Definition<?> definition, Key key, byte[] value, Turn turn, boolean replacing) implements Runnable {
    /** An upload has this long on top of the timeout, which allows for a megabyte a second. */
    private static final Duration TIME_PER_BYTE = Duration.ofNanos(1000);

    @Override
    public void run() {
        CircuitBreaker breaker = definition.memoizer().breaker;
        MemoOptions options = definition.options();
        PutOptions terms = PutOptions.DEFAULT
                .withTtl(options.ttl)
                .withLease(turn.token())
                .withMode(replacing ? Mode.REPLACE : null);
        try {
            Duration limit = options.timeout.plus(TIME_PER_BYTE.multipliedBy(value.length));
            Written written = breaker.ask(limit, () -> breaker.client.put(key, value, terms));
            turn.fulfilled();
            if (written.outcome() == Outcome.FENCED) {
                definition.report(
                        Trouble.FENCED,
                        new IllegalStateException("the lease on " + key.id() + " passed on, or it was invalidated"));
            }
        } catch (CircuitBreaker.Outage | RuntimeException e) {
            breaker.release(turn, options.timeout);
            if (e instanceof CircuitBreaker.Outage) {
                definition.failed(e);
            }
            definition.report(Trouble.UNSAVED, e);
        }
    }
}
