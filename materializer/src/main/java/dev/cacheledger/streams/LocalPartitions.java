package dev.cacheledger.streams;

import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.Position;
import dev.cacheledger.query.Query;
import dev.cacheledger.query.RetryingPartitions;
import dev.cacheledger.query.StateQuery;
import dev.cacheledger.query.TrailQuery;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.query.Verify;
import dev.cacheledger.query.Watch;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.state.LiveView;
import dev.cacheledger.state.Trail;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * Answers queries from this node's replicas. A query waits until the replica has reached the end that the log had when
 * it was asked. That needs no clock and no proof of ownership: a node that was paused, or has lost the partition, is
 * behind that end like any other, and declines.
 */
final class LocalPartitions implements Partitions, AutoCloseable {
    /** Short, since the partition may be about to leave; {@link RetryingPartitions} asks again. */
    private static final Duration TIMEOUT = Duration.ofMillis(700);

    private static final int SCAN_THREADS = 4;
    private static final int MAX_QUEUED_SCANS = 10_000;

    private final FoldedTopic<LiveView> events;
    private final FoldedTopic<Trail> trail;
    private final PartitionChecks verifications;
    private final ExecutorService scans = new ThreadPoolExecutor(
            SCAN_THREADS,
            SCAN_THREADS,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(MAX_QUEUED_SCANS),
            task -> new Thread(task, "cacheledger-scan"),
            (task, pool) -> {
                throw Unavailable.overload("too many scans are waiting");
            });

    LocalPartitions(FoldedTopic<LiveView> events, FoldedTopic<Trail> trail, LogSource source) {
        this.events = events;
        this.trail = trail;
        this.verifications = new PartitionChecks(source, events.recovery());
    }

    @Override
    public int count() {
        return events.replicas().size();
    }

    @Override
    @SuppressWarnings("unchecked") // A Verify is a Query of its Progress.
    public <R> CompletableFuture<R> ask(int partition, Position position, Query<R> query) {
        if (query instanceof Watch<R> watch) {
            return hold(partition, watch);
        } else if (query instanceof StateQuery<R> state) {
            return askState(partition, position, state);
        } else if (query instanceof TrailQuery<R> reads) {
            return run(trail.replica(partition), through(trail, partition, position), reads, reads::answer);
        }
        Replica<LiveView> replica = events.replica(partition);
        return (CompletableFuture<R>) through(events, partition, position)
                .thenCompose(
                        view -> verifications.ask(partition, (Verify) query, check -> answer(replica, view, check)));
    }

    @Override
    public void close() {
        scans.shutdown();
        verifications.close();
    }

    /** Subscribes to the key's next event before it reads, so that none is missed in between. */
    private <R> CompletableFuture<R> hold(int partition, Watch<R> watch) {
        CompletableFuture<Boolean> event = events.replica(partition).watchers.next(watch.id());
        return askState(partition, Position.End.CURRENT, watch)
                .thenCompose(answer -> watch.isNews(answer)
                        ? CompletableFuture.completedFuture(answer)
                        : event.completeOnTimeout(false, watch.timeout().toMillis(), TimeUnit.MILLISECONDS)
                                .thenCompose(unused -> askState(partition, Position.End.CURRENT, watch)))
                .whenComplete((answer, failure) -> event.complete(false));
    }

    private <R> CompletableFuture<R> askState(int partition, Position position, StateQuery<R> query) {
        return run(events.replica(partition), through(events, partition, position), query, query::answer);
    }

    private static <V> CompletableFuture<V> through(FoldedTopic<V> topic, int partition, Position position) {
        Replica<V> replica = topic.replica(partition);
        if (position instanceof Position.Through record) {
            return replica.await(record.offset() + 1, TIMEOUT);
        }
        if (position == Position.End.RECENT) {
            return topic.recentEnd().of(partition).thenCompose(end -> replica.await(end, TIMEOUT));
        }
        long stored = replica.stored();
        return topic.log()
                .end()
                .of(partition)
                .thenCompose(end -> end < stored
                        ? CompletableFuture.failedFuture(
                                new Unavailable("the state of partition " + partition + " is ahead of the log"))
                        : replica.await(end, TIMEOUT));
    }

    private <V, R> CompletableFuture<R> run(
            Replica<V> replica, CompletableFuture<V> view, Query<R> query, Function<V, R> read) {
        return query.quick()
                ? view.thenApply(open -> answer(replica, open, read))
                : view.thenApplyAsync(open -> answer(replica, open, read), scans);
    }

    private static <V, R> R answer(Replica<V> replica, V view, Function<V, R> query) {
        try {
            R answer = query.apply(view);
            if (replica.serves(view)) {
                return answer;
            }
        } catch (RuntimeException e) {
            if (replica.serves(view)) {
                throw e;
            }
        }
        throw new Unavailable("the partition moved while it was being read");
    }
}
