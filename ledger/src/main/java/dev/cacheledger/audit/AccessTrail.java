package dev.cacheledger.audit;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Author;
import dev.cacheledger.ledger.LedgerObserver;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.LookupResult;
import dev.cacheledger.model.Namespace;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;
import java.util.function.Predicate;

/**
 * Takes note of each lookup's decision, and of what else runs do. A request only adds to a list; counting, encoding and
 * sending happen elsewhere, about once a second. What does not fit the list, or cannot be sent, is dropped, and the next
 * record says so.
 */
public final class AccessTrail implements LedgerObserver {
    private static final int MAX_PENDING = 200_000;
    private static final int MANY_TALLIES = 4000;

    /** Appends to the trail's topic. */
    public interface Sink {
        CompletableFuture<?> send(Access access);
    }

    /** {@code adding} returns whether it made the namespace's next record longer. */
    private record Noted(Namespace namespace, Predicate<UnsentAccesses> adding) {}

    private final Sink sink;
    private final LongConsumer onDropped;
    private final Object flushing = new Object();
    private final Object counting = new Object();
    private final Map<Namespace, Long> unreported = new ConcurrentHashMap<>();
    private List<Noted> pending = new ArrayList<>();
    private Map<Namespace, UnsentAccesses> counted = new HashMap<>();
    private int distinct;

    public AccessTrail(Sink sink, LongConsumer onDropped) {
        this.sink = sink;
        this.onDropped = onDropped;
    }

    @Override
    public void lookedUp(LookupRequest request, LookupResult result) {
        Instant now = Instant.now();
        Access.Tally one = new Access.Tally(Decisions.of(request, result), 1, now, now);
        note(new Noted(request.namespace(), unsent -> unsent.add(one)));
    }

    @Override
    public void acted(Namespace namespace, Author author, long blobBytes) {
        if (author.run() != null) {
            Instant now = Instant.now();
            note(new Noted(namespace, unsent -> unsent.add(new Access.Activity(author, blobBytes, now, now))));
        }
    }

    /**
     * Folds what was noted into counts, and sends those if they are many. Doing that often keeps a busy node's notes from
     * outliving a garbage collection.
     */
    public void tidy() {
        if (count() >= MANY_TALLIES) {
            flush();
        }
    }

    /** Sends all that was noted before the call, and blocks until Kafka has it or it is dropped. Returns whether nothing was. */
    public boolean flush() {
        synchronized (flushing) {
            Map<Namespace, UnsentAccesses> batch;
            synchronized (counting) {
                count();
                batch = counted;
                counted = new HashMap<>();
                distinct = 0;
            }
            for (Namespace namespace : List.copyOf(unreported.keySet())) {
                batch.computeIfAbsent(namespace, UnsentAccesses::new).dropped =
                        requireNonNull(unreported.remove(namespace));
            }
            return batch.values().stream()
                    .flatMap(unsent -> unsent.records().stream())
                    .map(this::send)
                    .toList()
                    .stream()
                    .map(CompletableFuture::join)
                    .reduce(true, Boolean::logicalAnd);
        }
    }

    private void note(Noted noted) {
        synchronized (this) {
            if (pending.size() < MAX_PENDING) {
                pending.add(noted);
                return;
            }
        }
        drop(noted.namespace, 1, 0);
    }

    /** Returns the number of unsent tallies. */
    private int count() {
        synchronized (counting) {
            List<Noted> batch;
            synchronized (this) {
                batch = pending;
                pending = new ArrayList<>();
            }
            for (Noted noted : batch) {
                if (distinct == MAX_PENDING) {
                    drop(noted.namespace, 1, 0);
                } else if (noted.adding.test(counted.computeIfAbsent(noted.namespace, UnsentAccesses::new))) {
                    distinct++;
                }
            }
            return distinct;
        }
    }

    private CompletableFuture<Boolean> send(Access access) {
        return sink.send(access).handle((sent, failure) -> {
            if (failure != null) {
                drop(
                        access.namespace(),
                        access.tallies().stream().mapToLong(Access.Tally::count).sum(),
                        access.dropped());
            }
            return failure == null;
        });
    }

    /** {@code earlier} were dropped before, and have still not been reported. */
    private void drop(Namespace namespace, long lookups, long earlier) {
        onDropped.accept(lookups);
        if (unreported.size() < MAX_PENDING || unreported.containsKey(namespace)) {
            unreported.merge(namespace, lookups + earlier, Long::sum);
        }
    }
}
