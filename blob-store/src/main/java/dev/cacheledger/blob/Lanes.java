package dev.cacheledger.blob;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOFunction;

/** Takes blocking steps side by side. The caller's thread is one of the lanes, so a full pool slows a list down and never stops it. */
final class Lanes implements AutoCloseable {
    private static final int MAX_THREADS = 128;

    private final ThreadPoolExecutor pool =
            new ThreadPoolExecutor(0, MAX_THREADS, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), task -> {
                Thread thread = new Thread(task, "cacheledger-s3");
                thread.setDaemon(true);
                return thread;
            });

    /** Gives the results in order. After a failure no step begins, and it is thrown once the others have ended. */
    <A, R> List<R> each(List<A> items, int width, IOFunction<A, R> step) throws IOException {
        AtomicReferenceArray<R> results = new AtomicReferenceArray<>(items.size());
        AtomicReference<Throwable> failure = new AtomicReference<>();
        AtomicInteger next = new AtomicInteger();
        Runnable lane = () -> {
            try {
                for (int i = next.getAndIncrement(); i < items.size(); i = next.getAndIncrement()) {
                    results.set(i, step.apply(items.get(i)));
                }
            } catch (IOException | RuntimeException e) {
                failure.compareAndSet(null, e);
                next.set(items.size());
            }
        };
        List<CompletableFuture<Void>> others = IntStream.range(1, Math.min(width, items.size()))
                .mapToObj(unused -> CompletableFuture.runAsync(lane, this::start))
                .toList();
        lane.run();
        others.forEach(CompletableFuture::join);
        if (failure.get() instanceof IOException e) {
            throw e;
        } else if (failure.get() instanceof RuntimeException e) {
            throw e;
        }
        return IntStream.range(0, items.size()).mapToObj(results::get).toList();
    }

    /** Runs a task on a free thread, or on this one if there is none. */
    void start(Runnable task) {
        try {
            pool.execute(task);
        } catch (RejectedExecutionException full) {
            task.run();
        }
    }

    @Override
    public void close() {
        pool.shutdownNow();
    }
}
