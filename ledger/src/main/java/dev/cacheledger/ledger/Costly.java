package dev.cacheledger.ledger;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** A figure that takes work. One thread works it out at a time, and it then serves for a time in proportion to that. */
public final class Costly<T> {
    private static final Duration SHORTEST_LIFE = Duration.ofMillis(500);
    private static final Duration PATIENCE = Duration.ofMillis(200);
    private static final int LIFE_PER_COST = 20;

    private final IOSupplier<T> work;
    private @Nullable CompletableFuture<T> latest;
    private volatile @Nullable T known;
    private volatile long staleAt;

    public Costly(IOSupplier<T> work) {
        this.work = work;
    }

    public synchronized CompletableFuture<T> get() {
        if (latest == null
                || latest.isCompletedExceptionally()
                || (latest.isDone() && System.nanoTime() - staleAt > 0)) {
            latest = CompletableFuture.supplyAsync(this::workOut, task -> {
                Thread thread = new Thread(task, "cacheledger-count");
                thread.setDaemon(true);
                thread.start();
            });
        }
        return latest;
    }

    /** Like {@link #get}, but once there is a figure, nobody waits long for a newer one. */
    public CompletableFuture<T> recent() {
        T last = known;
        return last == null ? get() : get().copy().completeOnTimeout(last, PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** The figure that was worked out last. */
    public Optional<T> known() {
        return Optional.ofNullable(known);
    }

    private T workOut() {
        long start = System.nanoTime();
        T figure = Uncheck.get(work);
        known = figure;
        long now = System.nanoTime();
        staleAt = now + Math.max(SHORTEST_LIFE.toNanos(), LIFE_PER_COST * (now - start));
        return figure;
    }
}
