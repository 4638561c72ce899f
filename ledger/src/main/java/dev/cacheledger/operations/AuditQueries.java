package dev.cacheledger.operations;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.Events;
import dev.cacheledger.api.ReaderView;
import dev.cacheledger.api.Readers;
import dev.cacheledger.api.Stats;
import dev.cacheledger.audit.Archives;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.event.Selector;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.FindReaders;
import dev.cacheledger.query.ReadCounts;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.Place;
import dev.cacheledger.state.Trail;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The timeline of a namespace, its readers and its figures. */
public record AuditQueries(Catalog catalog, Audit audit, Archives archive) {
    static final Instant FAR = Instant.parse("9999-01-01T00:00:00Z");

    static List<ReaderView> views(List<FindReaders.Reading> readings, int limit) {
        return readings.stream()
                .limit(limit)
                .map(r -> new ReaderView(r.actor(), r.run(), r.id(), r.digest(), r.writer(), r.count(), r.last()))
                .toList();
    }

    public Future<Events> events(Permit.Read permit, Listing listing, Direction direction) {
        Map<Integer, Place> from = Cursors.places(listing.next());
        return catalog.narrow(permit.namespace(), listing.selector(), listing.id())
                .compose(selector -> audit.timeline(permit.namespace(), selector, direction, from, listing.limit()))
                .compose(timeline -> catalog.state().horizon().map(horizon -> page(timeline, horizon.orElse(null))));
    }

    /** The events that have been sealed, oldest first. */
    public Future<Events> archivedEvents(Permit.Read permit, Listing listing) {
        Map<Integer, Place> from = Cursors.places(listing.next());
        return catalog.narrow(permit.namespace(), listing.selector(), listing.id())
                .compose(selector -> archive.search(permit.namespace(), selector, from, listing.limit()))
                .map(timeline -> page(timeline, null));
    }

    private static Events page(Audit.Timeline timeline, @Nullable Instant horizon) {
        String resume = Cursors.of(timeline.resume());
        return new Events(
                timeline.events().stream().map(EventViews::of).toList(),
                timeline.more() ? resume : null,
                resume,
                horizon);
    }

    /** Who was served the claims that the listing matches, between two times. */
    public Future<Readers> readers(
            Permit.Read permit, Listing listing, @Nullable Instant since, @Nullable Instant until) {
        String after = listing.next() == null ? null : Cursors.text(listing.next());
        int limit = listing.limit();
        if (listing.id() == null && listing.selector().equals(Selector.ANY)) {
            throw new BadInput("selector", "name a writer, a run, a label, an id or a digest");
        }
        return catalog.narrow(permit.namespace(), listing.selector(), listing.id())
                .compose(claims -> audit.readers(new FindReaders(
                        permit.namespace(),
                        claims,
                        null,
                        requireNonNullElse(since, Instant.EPOCH),
                        requireNonNullElse(until, FAR),
                        after,
                        limit + 1)))
                .map(found -> new Readers(
                        views(found, limit),
                        found.size() > limit ? Cursors.of(found.get(limit - 1).place()) : null));
    }

    /** Without times, for the last day. */
    public Future<Stats> stats(Permit.Read permit, @Nullable Instant from, @Nullable Instant to) {
        Namespace namespace = permit.namespace();
        Instant until = requireNonNullElse(to, Instant.now().truncatedTo(ChronoUnit.MILLIS));
        Instant since =
                requireNonNullElse(from, Collections.max(List.of(Instant.EPOCH, until.minus(Duration.ofDays(1)))));
        if (since.isAfter(until)) {
            throw new BadInput("since", since + " is after until, " + until);
        }
        Duration step = Audit.stepFor(Duration.between(since, until));
        return audit.counts(new ReadCounts(namespace, since, until, step))
                .map(counts -> new Stats(
                        since,
                        until,
                        step,
                        sumBy(counts, Trail.Counts::tool)
                                .map(sum -> tool(namespace, sum))
                                .toList(),
                        sumBy(counts, Trail.Counts::minute)
                                .map(AuditQueries::point)
                                .toList()));
    }

    private static <K extends Comparable<K>> Stream<Trail.Counts> sumBy(
            List<Trail.Counts> counts, Function<Trail.Counts, K> key) {
        return counts.stream()
                .collect(Collectors.toMap(key, one -> one, Trail.Counts::plus, TreeMap::new))
                .values()
                .stream();
    }

    private static Stats.Tool tool(Namespace namespace, Trail.Counts sum) {
        Map<String, Long> misses = new TreeMap<>(sum.results());
        long hits = requireNonNullElse(misses.remove("hit"), 0L);
        return new Stats.Tool(
                namespace, sum.tool(), hits, requireNonNullElse(misses.remove("stale"), 0L), misses, sum.bytes());
    }

    private static Stats.Point point(Trail.Counts sum) {
        long hits = sum.results().getOrDefault("hit", 0L);
        return new Stats.Point(
                sum.minute(),
                hits,
                sum.results().values().stream().mapToLong(Long::longValue).sum() - hits);
    }
}
