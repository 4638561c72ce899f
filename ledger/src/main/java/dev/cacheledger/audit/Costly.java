package dev.cacheledger.audit;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** A figure that takes work. One thread works it out at a time, and it then serves for a time in proportion to that. */
public final class Costly<T> {
    private static final Duration SHORTEST_LIFE = Duration.ofMillis(500);
    private static final int LIFE_PER_COST = 20;

    private final IOSupplier<T> work;
    private @Nullable CompletableFuture<T> latest;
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

    private T workOut() {
        long start = System.nanoTime();
        T figure = Uncheck.get(work);
        long now = System.nanoTime();
        staleAt = now + Math.max(SHORTEST_LIFE.toNanos(), LIFE_PER_COST * (now - start));
        return figure;
    }
}
