package dev.cacheledger.audit;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Decision;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.LookupResult;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Words;
import dev.cacheledger.rules.Resolution;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;

/**
 * Takes note of each lookup's decision. A request only adds to a list; counting, encoding and sending happen elsewhere,
 * about once a second. What does not fit the list, or cannot be sent, is dropped and counted.
 */
public final class AccessTrail {
    private static final int MAX_PENDING = 200_000;
    /** Keeps a record under Kafka's default size limit even with every name at its longest. */
    private static final int TALLIES_PER_RECORD = 500;

    private static final int MANY_TALLIES = 4000;
    private static final int MAX_TOOL_CHARS = 64;

    /** Appends to the trail's topic. */
    public interface Sink {
        CompletableFuture<?> send(Access access);
    }

    private record Noted(Namespace namespace, Decision decision, Instant time) {}

    private final Sink sink;
    private final LongConsumer dropped;
    private final Object flushing = new Object();
    private final Object counting = new Object();
    private List<Noted> pending = new ArrayList<>();
    private Map<Namespace, Map<Decision, Access.Tally>> counted = new HashMap<>();
    private int distinct;

    public AccessTrail(Sink sink, LongConsumer dropped) {
        this.sink = sink;
        this.dropped = dropped;
    }

    public void note(LookupRequest request, LookupResult lookup) {
        Resolution resolution = lookup.resolution();
        Decision.Served claim = lookup instanceof Served served
                ? new Decision.Served(
                        served.resolution().source().key().id(),
                        served.claim().digest(),
                        served.claim().size(),
                        served.claim().stamp().author(),
                        served.claim().stamp().time())
                : null;
        Author author = request.author();
        String result = Words.of(resolution instanceof Resolution.Miss miss ? miss.reason() : resolution.status());
        Noted noted = new Noted(
                request.namespace(),
                new Decision(author.actor(), author.run(), toolOf(request), request.id(), result, claim),
                Instant.now());
        synchronized (this) {
            if (pending.size() < MAX_PENDING) {
                pending.add(noted);
                return;
            }
        }
        dropped.accept(1);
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

    /** Returns the number of unsent tallies. */
    private int count() {
        synchronized (counting) {
            List<Noted> batch;
            synchronized (this) {
                batch = pending;
                pending = new ArrayList<>();
            }
            for (Noted noted : batch) {
                Map<Decision, Access.Tally> tallies =
                        counted.computeIfAbsent(noted.namespace, unused -> new HashMap<>());
                Access.Tally before = tallies.get(noted.decision);
                if (before == null && distinct == MAX_PENDING) {
                    dropped.accept(1);
                } else {
                    distinct += before == null ? 1 : 0;
                    tallies.put(
                            noted.decision,
                            before == null
                                    ? new Access.Tally(noted.decision, 1, noted.time)
                                    : new Access.Tally(before.decision(), before.count() + 1, noted.time));
                }
            }
            return distinct;
        }
    }

    /** Sends all that was noted before the call, and blocks until Kafka has it or it is dropped. */
    public void flush() {
        synchronized (flushing) {
            Map<Namespace, Map<Decision, Access.Tally>> batch;
            synchronized (counting) {
                count();
                batch = counted;
                counted = new HashMap<>();
                distinct = 0;
            }
            CompletableFuture.allOf(records(batch).stream().map(this::send).toArray(CompletableFuture<?>[]::new))
                    .join();
        }
    }

    private CompletableFuture<?> send(Access access) {
        return sink.send(access).handle((sent, failure) -> {
            if (failure != null) {
                dropped.accept(
                        access.tallies().stream().mapToLong(Access.Tally::count).sum());
            }
            return true;
        });
    }

    private static List<Access> records(Map<Namespace, Map<Decision, Access.Tally>> counted) {
        List<Access> records = new ArrayList<>();
        counted.forEach((namespace, byDecision) -> {
            List<Access.Tally> tallies = List.copyOf(byDecision.values());
            for (int from = 0; from < tallies.size(); from += TALLIES_PER_RECORD) {
                List<Access.Tally> some = tallies.subList(from, Math.min(tallies.size(), from + TALLIES_PER_RECORD));
                records.add(new Access(
                        namespace,
                        some.stream()
                                .map(Access.Tally::last)
                                .max(Comparator.naturalOrder())
                                .orElseThrow(),
                        some));
            }
        });
        return records;
    }

    private static String toolOf(LookupRequest request) {
        String tool = request.tool();
        return tool == null || tool.length() > MAX_TOOL_CHARS || tool.chars().anyMatch(Character::isISOControl)
                ? request.protocol()
                : tool;
    }
}
