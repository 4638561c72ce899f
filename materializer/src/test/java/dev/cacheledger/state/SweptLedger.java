package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Change;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.query.ReadKeyEvents;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.StoredRedirect;
import dev.cacheledger.wire.Undecodable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** One partition in memory, whose clock and sweeps the test drives. */
final class SweptLedger {
    static final Namespace NS = new Namespace("builds");

    final MemoryTables tables = new MemoryTables();
    Fold fold = new Fold(new Batch(tables), 0, 1, 1 << 20);
    Instant now = Instant.parse("2026-01-01T00:00:00Z");

    /** Null for a repeat. */
    HistoryRow apply(Event event) {
        try {
            HistoryRow row = fold.apply(() -> event, now);
            fold.commit();
            return row;
        } catch (Undecodable e) {
            throw new AssertionError(e);
        }
    }

    Outcome apply(String actor, Change change) {
        return apply(Event.of(Author.of(actor), change)).outcome();
    }

    void apply(Housekeeping step) {
        fold.apply(step, now);
    }

    /** The records of a sweep up to {@code horizon}, not yet applied. */
    List<Housekeeping> plan(Instant horizon) {
        List<Housekeeping> steps = new ArrayList<>();
        long records = fold.view().cursor().records();
        new SweepPlan(view(), new Housekeeping.Advance(horizon, true, records, records), steps::add).run();
        return steps;
    }

    /** Lets a minute pass, and sweeps all that came before. */
    void sweepAll() {
        now = now.plusSeconds(60);
        plan(now).forEach(this::apply);
    }

    void restart() {
        fold = new Fold(new Batch(tables), 0, 1, 1 << 20);
        fold.view().learnIds();
    }

    View view() {
        return fold.view().freeze();
    }

    Entry entry(Key key) {
        return fold.view().entry(NS, key.id());
    }

    /** Everything about a key's standing claims and redirects that a reader or a selector can tell, the best claim first. */
    List<List<Object>> standing(Entry entry) {
        if (entry == null) {
            return List.of();
        }
        Stream<List<Object>> claims = entry.claims().stream()
                .filter(Claim::stands)
                .sorted(Comparator.comparingLong(Claim::promotedAt).reversed().thenComparingLong(Claim::sequence))
                .map(claim -> Arrays.asList(
                        claim.stamp().author(),
                        claim.digest(),
                        claim.attributes(),
                        claim.stamp().time(),
                        claim.createdAt(),
                        claim.latest().expiresAt(),
                        claim.latest().verdict(),
                        claim.latest().signatures(),
                        claim.approval() != null,
                        fold.view().content(NS, entry.key().id(), claim.latest().sequence())));
        return Stream.concat(
                        claims,
                        entry.redirects().stream()
                                .filter(StoredRedirect::stands)
                                .map(redirect ->
                                        List.<Object>of(redirect.stamp().author(), redirect.target())))
                .toList();
    }

    List<Event> export() {
        List<Event> events = new ArrayList<>();
        ReadKeyEvents.Resume next = null;
        do {
            ReadKeyEvents.Page page = new ReadKeyEvents(next).answer(view());
            events.addAll(page.events());
            next = page.next();
        } while (next != null);
        return events;
    }

    /** Every stored value of every table, as text. */
    String stored() {
        StringBuilder all = new StringBuilder();
        Table.FOLDED.forEach(table ->
                tables.scan(table).forEachRemaining(row -> all.append(new String(row.value(), UTF_8))));
        return all.toString();
    }

    static Insert insert(Key key, String value, Terms terms) {
        return new Insert(key, Content.inline(value.getBytes(UTF_8)), terms);
    }
}
