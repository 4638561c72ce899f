package dev.cacheledger.query;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Asks again while a partition is catching up or changing hands: briefly for a read, and longer for a write's outcome. */
public record RetryingPartitions(Partitions partitions) implements Partitions {
    private static final Duration READ_TIMEOUT = Duration.ofMillis(1500);
    private static final Duration WRITE_TIMEOUT = Duration.ofSeconds(20);
    private static final Executor SHORTLY = CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS, Runnable::run);

    @Override
    public int count() {
        return partitions.count();
    }

    @Override
    public <R> CompletableFuture<R> ask(int partition, Position position, Query<R> query) {
        CompletableFuture<R> first = partitions.ask(partition, position, query);
        if (first.isDone() && !first.isCompletedExceptionally()) {
            return first;
        }
        boolean read = position instanceof Position.End && query instanceof StateQuery && !(query instanceof Watch);
        Duration timeout = read
                ? READ_TIMEOUT
                : query instanceof Watch<R> watch ? WRITE_TIMEOUT.plus(watch.timeout()) : WRITE_TIMEOUT;
        return retry(first, System.nanoTime() + timeout.toNanos(), () -> partitions.ask(partition, position, query));
    }

    private static <R> CompletableFuture<R> retry(
            CompletableFuture<R> attempt, long deadline, Supplier<CompletableFuture<R>> again) {
        return attempt.exceptionallyCompose(failure -> {
            Throwable cause =
                    failure instanceof CompletionException ? requireNonNullElse(failure.getCause(), failure) : failure;
            return cause instanceof Unavailable passing && !passing.isOverload() && System.nanoTime() - deadline < 0
                    ? CompletableFuture.runAsync(() -> {}, SHORTLY)
                            .thenCompose(paused -> retry(again.get(), deadline, again))
                    : CompletableFuture.failedFuture(cause);
        });
    }
}
