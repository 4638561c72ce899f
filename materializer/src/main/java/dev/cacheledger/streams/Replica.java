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
 * This node's copy of one partition, as its owner or its standby, and how much of the log is in it. The thread that folds
 * reports its progress; other threads wait for that to pass an offset.
 */
final class Replica<V> {
    private static final int MAX_WAITING = 100_000;

    /** A standby declines sooner than an owner, since there is an owner to ask. It waits this long, and for this many offsets. */
    private static final Duration STANDBY_TIMEOUT = Duration.ofMillis(200);

    private static final int STANDBY_MAX_LAG = 2000;

    private record Waiter<V>(long end, CompletableFuture<V> future) {}

    final Watchers watchers = new Watchers();
    final Lead lead = new Lead();
    /** Null unless this node owns the partition or stands by for it. */
    volatile @Nullable RocksTables tables;

    /** The store that has those tables. */
    volatile @Nullable LogStore<V> store;

    private final int partition;
    private final Queue<Waiter<V>> waiters = new PriorityQueue<>(Comparator.comparingLong(Waiter::end));
    private volatile @Nullable Session<V> session;

    /** The offset before which the store holds every record, whether this node owns the partition or stands by. */
    private volatile long stored;

    /** One stretch of owning the partition, or of standing by for it. */
    private static final class Session<V> {
        final V view;
        final boolean owned;
        /** Everything before this offset is in the view. */
        volatile long folded = -1;

        /** Whether the consumer has been moved to where the view ends. */
        boolean positioned;
        /** The offset after the last record that the consumer handed over. */
        long delivered = -1;
        /** The consumer's position, which is past {@code delivered} when markers or aborted records follow. */
        long fetched = -1;

        Session(V view, boolean owned) {
            this.view = view;
            this.owned = owned;
        }
    }

    Replica(int partition) {
        this.partition = partition;
    }

    void attach(LogStore<V> opened, RocksTables itsTables) {
        store = opened;
        tables = itsTables;
    }

    /** The store has been closed. */
    void detach() {
        store = null;
        tables = null;
        lead.dropThrough(Long.MAX_VALUE);
        close();
    }

    void own(V view, long next) {
        Session<V> owning = new Session<>(view, true);
        session = owning;
        advance(owning, next);
        lead.takeOver();
    }

    /** Says that a standby's view holds everything before {@code next}. */
    void followed(V view, long next) {
        Session<V> current = session;
        if (current == null || current.view != view) {
            current = new Session<>(view, false);
            session = current;
        }
        advance(current, next);
    }

    /** Where the consumer must go before its next poll, once in each session. */
    OptionalLong takeStart() {
        Session<V> current = session;
        if (current == null || !current.owned || current.positioned) {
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

    boolean isOwned() {
        Session<V> current = session;
        return current != null && current.owned;
    }

    boolean isStandby() {
        Session<V> current = session;
        return current != null && !current.owned;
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
        boolean standby = isStandby();
        if (standby && end - stored > STANDBY_MAX_LAG) {
            return CompletableFuture.failedFuture(catchingUp());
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
        return future.orTimeout((standby ? STANDBY_TIMEOUT : timeout).toMillis(), TimeUnit.MILLISECONDS)
                .exceptionally(expired -> {
                    throw catchingUp();
                });
    }

    private Unavailable catchingUp() {
        return new Unavailable("partition " + partition + " is still catching up with the log");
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
