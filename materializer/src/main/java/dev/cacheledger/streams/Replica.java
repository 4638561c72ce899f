package dev.cacheledger.streams;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.query.Unavailable;
import dev.cacheledger.store.RocksTables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * This node's copy of one partition, and how much of the log is in it. The stream thread reports its progress; other
 * threads wait for that to pass an offset.
 */
final class Replica<V> {
    private static final int MAX_WAITING = 100_000;

    private record Waiter<V>(long end, CompletableFuture<V> future) {}

    final Watchers watchers = new Watchers();
    /** Null unless this node owns the partition or stands by for it. */
    volatile @Nullable RocksTables tables;

    private final int partition;
    private final Queue<Waiter<V>> waiters = new PriorityQueue<>(Comparator.comparingLong(Waiter::end));
    private volatile @Nullable Session<V> session;

    /** The offset before which the store holds every record, whether this node owns the partition or stands by. */
    private volatile long stored;

    /** One stretch of owning the partition. */
    private static final class Session<V> {
        final V view;
        /** Everything before this offset is in the view. */
        volatile long folded = -1;

        /** Whether the consumer has been moved to where the view ends. */
        boolean positioned;
        /** The offset after the last record that the consumer handed over. */
        long delivered = -1;
        /** The consumer's position, which is past {@code delivered} when markers or aborted records follow. */
        long fetched = -1;

        Session(V view) {
            this.view = view;
        }
    }

    Replica(int partition) {
        this.partition = partition;
    }

    void open(V view, long next) {
        session = new Session<>(view);
        advance(session, next);
    }

    /** Where the consumer must go before its next poll, once in each session. */
    OptionalLong takeStart() {
        Session<V> current = session;
        if (current == null || current.positioned) {
            return OptionalLong.empty();
        }
        current.positioned = true;
        return OptionalLong.of(current.folded);
    }

    /** Whether the consumer has handed over no record after this one. */
    boolean endsPoll(long offset) {
        return offset + 1 >= requireNonNull(session).delivered;
    }

    long stored() {
        return stored;
    }

    void stored(long next) {
        stored = next;
    }

    void close() {
        session = null;
        watchers.wake(null);
    }

    boolean isOpen() {
        return session != null;
    }

    /** Whether {@code view} can still be believed. */
    boolean serves(V view) {
        Session<V> current = session;
        return current != null && current.view == view;
    }

    void polled(long delivered, long position) {
        Session<V> current = session;
        if (current != null) {
            current.delivered = Math.max(current.delivered, delivered);
            current.fetched = position;
            advance(current, current.folded);
        }
    }

    void folded(long next) {
        Session<V> current = session;
        if (current != null) {
            advance(current, next);
        }
    }

    /** The view, if it holds everything before {@code end} already. */
    @Nullable
    private V viewThrough(long end) {
        Session<V> current = session;
        return current != null && current.folded >= end ? current.view : null;
    }

    /** Completes once the view holds everything before {@code end}, or fails when {@code timeout} runs out. */
    CompletableFuture<V> await(long end, Duration timeout) {
        V ready = viewThrough(end);
        if (ready != null) {
            return CompletableFuture.completedFuture(ready);
        }
        CompletableFuture<V> future = new CompletableFuture<>();
        synchronized (waiters) {
            V view = viewThrough(end);
            if (view != null) {
                return CompletableFuture.completedFuture(view);
            }
            if (waiters.size() >= MAX_WAITING && !waiters.removeIf(waiter -> waiter.future.isDone())) {
                return CompletableFuture.failedFuture(Unavailable.overload("too many requests are waiting"));
            }
            waiters.add(new Waiter<>(end, future));
        }
        return future.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS).exceptionally(expired -> {
            throw new Unavailable("partition " + partition + " is still catching up with the log");
        });
    }

    private void advance(Session<V> current, long folded) {
        long end = folded >= current.delivered ? Math.max(folded, current.fetched) : folded;
        if (end <= current.folded) {
            return;
        }
        List<Waiter<V>> due = new ArrayList<>();
        synchronized (waiters) {
            current.folded = end;
            while (!waiters.isEmpty() && waiters.element().end <= end) {
                due.add(waiters.remove());
            }
        }
        due.forEach(waiter -> waiter.future.complete(current.view));
    }
}
