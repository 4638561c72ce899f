package dev.cacheledger.memo;

import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.model.Times;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Guards requests to a ledger that may be down. A request has a deadline whatever the client's own settings are. After one
 * goes unanswered the rest fail at once, until a probe that no caller waits for gets through.
 */
final class CircuitBreaker {
    private static final Duration PROBE_INTERVAL = Duration.ofSeconds(1);

    /** The ledger did not answer. */
    static final class Outage extends Exception {
        private static final long serialVersionUID = 1;

        /** Whether this is the first request to fail in this outage. */
        final boolean first;

        Outage(String message, boolean first) {
            super(message, null, false, false);
            this.first = first;
        }
    }

    final LedgerClient client;

    private final AtomicBoolean down = new AtomicBoolean();
    private final AtomicBoolean probing = new AtomicBoolean();
    private volatile long lastTried;

    CircuitBreaker(LedgerClient client) {
        this.client = client;
    }

    <T> T ask(Duration limit, Supplier<T> request) throws Outage {
        return ask(limit, request, unused -> {});
    }

    /**
     * Makes a request. A refusal is a {@link LedgerException}, and an interrupt a {@link CancellationException}.
     *
     * @param discard is given an answer that comes after the caller has left
     */
    <T> T ask(Duration limit, Supplier<T> request, Consumer<T> discard) throws Outage {
        if (down.get()) {
            probe();
            throw new Outage("the ledger is unreachable", false);
        }
        CompletableFuture<T> answer = CompletableFuture.supplyAsync(request, Background.REQUESTS);
        try {
            return answer.get(limit.toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            var unused = answer.thenAcceptAsync(discard, Background.REQUESTS);
            throw lost("no answer from the ledger in " + Times.format(limit));
        } catch (InterruptedException e) {
            var unused = answer.thenAcceptAsync(discard, Background.REQUESTS);
            Thread.currentThread().interrupt();
            throw new CancellationException("interrupted while waiting for the ledger");
        } catch (ExecutionException e) {
            if (e.getCause() instanceof LedgerException failure && isOutage(failure)) {
                throw lost(String.valueOf(failure.getMessage()));
            }
            throw SingleFlight.rethrow(e);
        }
    }

    /** Frees a lease. If the ledger cannot be told, it expires. */
    void release(Turn turn, Duration limit) {
        try {
            ask(limit, () -> {
                turn.close();
                return turn;
            });
        } catch (Outage e) {
            turn.fulfilled();
        } catch (CancellationException interrupted) {
            // The request is on its way regardless.
        }
    }

    static boolean isOutage(LedgerException failure) {
        return failure.status() == 0 || failure.status() == 429 || (failure.status() >= 502 && failure.status() <= 504);
    }

    private Outage lost(String why) {
        lastTried = System.nanoTime();
        return new Outage(why, !down.getAndSet(true));
    }

    private void probe() {
        if (System.nanoTime() - lastTried > PROBE_INTERVAL.toNanos() && probing.compareAndSet(false, true)) {
            Background.REQUESTS.execute(() -> {
                try {
                    client.entry(client.key(Map.of("tool", "memo")), ReadOptions.DEFAULT);
                    down.set(false);
                } catch (LedgerException e) {
                    down.set(isOutage(e));
                } finally {
                    lastTried = System.nanoTime();
                    probing.set(false);
                }
            });
        }
    }
}
