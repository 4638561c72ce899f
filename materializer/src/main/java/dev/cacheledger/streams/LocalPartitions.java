package dev.cacheledger.streams;

import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.Query;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.query.Watch;
import dev.cacheledger.state.View;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.streams.errors.InvalidStateStoreException;

/**
 * Answers queries from this node's replicas. A query waits until the replica has reached the end that the log had when
 * it was asked. That needs no clock and no proof of ownership: a node that was paused, or has lost the partition, is
 * behind that end like any other, and declines.
 */
final class LocalPartitions implements Partitions, AutoCloseable {
    private static final Duration READ_PATIENCE = Duration.ofSeconds(2);
    private static final Duration WRITE_PATIENCE = Duration.ofSeconds(20);
    private static final int SCAN_THREADS = 4;
    private static final int MAX_QUEUED_SCANS = 10_000;

    private final List<Replica> replicas;
    private final LogEnd logEnd;
    private final ExecutorService scans = new ThreadPoolExecutor(
            SCAN_THREADS,
            SCAN_THREADS,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(MAX_QUEUED_SCANS),
            task -> new Thread(task, "cacheledger-scan"),
            (task, pool) -> {
                throw new Unavailable("too many scans are waiting");
            });

    LocalPartitions(List<Replica> replicas, LogEnd logEnd) {
        this.replicas = replicas;
        this.logEnd = logEnd;
    }

    @Override
    public int count() {
        return replicas.size();
    }

    @Override
    public <R> CompletableFuture<R> ask(int partition, Query<R> query) {
        return query instanceof Watch<R> watch ? hold(partition, watch) : askNow(partition, query);
    }

    /** Listens before it looks, so that no event can slip in between. */
    private <R> CompletableFuture<R> hold(int partition, Watch<R> watch) {
        CompletableFuture<Boolean> event = replicas.get(partition).watchers.next(watch.id());
        return askNow(partition, watch)
                .thenCompose(answer -> watch.isNews(answer)
                        ? CompletableFuture.completedFuture(answer)
                        : event.completeOnTimeout(false, watch.patience().toMillis(), TimeUnit.MILLISECONDS)
                                .thenCompose(unused -> askNow(partition, watch)))
                .whenComplete((answer, failure) -> event.complete(false));
    }

    private <R> CompletableFuture<R> askNow(int partition, Query<R> query) {
        return logEnd.of(partition).thenCompose(end -> askThrough(replicas.get(partition), end, READ_PATIENCE, query));
    }

    @Override
    public <R> CompletableFuture<R> askAfter(int partition, long offset, Query<R> query) {
        return askThrough(replicas.get(partition), offset + 1, WRITE_PATIENCE, query);
    }

    @Override
    public void close() {
        scans.shutdown();
    }

    private <R> CompletableFuture<R> askThrough(Replica replica, long end, Duration patience, Query<R> query) {
        View current = replica.viewThrough(end);
        CompletableFuture<View> view =
                current != null ? CompletableFuture.completedFuture(current) : replica.await(end, patience);
        return query.quick()
                ? view.thenApply(open -> answer(replica, open, query))
                : view.thenApplyAsync(open -> answer(replica, open, query), scans);
    }

    private static <R> R answer(Replica replica, View view, Query<R> query) {
        try {
            R answer = query.answer(view);
            if (replica.serves(view)) {
                return answer;
            }
        } catch (RuntimeException e) {
            if (replica.serves(view) && !(e instanceof InvalidStateStoreException)) {
                throw e;
            }
        }
        throw new Unavailable("the partition moved while it was being read");
    }
}
