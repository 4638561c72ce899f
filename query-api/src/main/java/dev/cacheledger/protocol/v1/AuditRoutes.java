package dev.cacheledger.protocol.v1;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.Events;
import dev.cacheledger.api.ReaderView;
import dev.cacheledger.api.Readers;
import dev.cacheledger.api.Stats;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.event.Selector;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import dev.cacheledger.query.FindReaders;
import dev.cacheledger.query.ReadCounts;
import dev.cacheledger.state.Place;
import dev.cacheledger.state.Trail;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The timeline of a namespace, its readers and its figures. */
final class AuditRoutes {
    private static final Instant FAR = Instant.parse("9999-01-01T00:00:00Z");

    private final Catalog catalog;
    private final Audit audit;

    AuditRoutes(Catalog catalog, Audit audit) {
        this.catalog = catalog;
        this.audit = audit;
    }

    List<Route> routes() {
        return List.of(
                Route.get(Asked.BASE + "/events", this::events),
                Route.get(Asked.BASE + "/readers", this::readers),
                Route.get(Asked.BASE + "/stats", this::stats));
    }

    /** Everyone who was ever served what {@code claims} matches; one more than {@code limit} shows that there are more. */
    static FindReaders everyReader(Namespace namespace, Selector claims, @Nullable Set<KeyId> among, int limit) {
        return new FindReaders(namespace, claims, among, Instant.EPOCH, FAR, null, limit + 1);
    }

    static List<ReaderView> views(List<FindReaders.Reading> readings, int limit) {
        return readings.stream()
                .limit(limit)
                .map(r -> new ReaderView(r.actor(), r.run(), r.id(), r.digest(), r.writer(), r.count(), r.last()))
                .toList();
    }

    private Future<Reply> events(Call call) {
        Namespace namespace = call.namespace();
        QueryParameters query = call.query();
        Selector selector = Asked.selector(query);
        KeyRef id = query.take("id", (field, text) -> KeyRef.parse(text));
        boolean newestFirst = query.word("order", Order.class) == Order.NEWEST;
        Map<Integer, Place> from = Cursors.places(query.text("next"));
        int limit = Asked.limit(query);
        query.done();
        return Asked.narrow(catalog, namespace, selector, id)
                .compose(narrowed -> audit.timeline(namespace, narrowed, newestFirst, from, limit))
                .map(timeline -> {
                    String resume = Cursors.of(timeline.resume());
                    return Reply.json(new Events(
                            timeline.events().stream().map(EventViews::of).toList(),
                            timeline.more() ? resume : null,
                            resume));
                });
    }

    private Future<Reply> readers(Call call) {
        Namespace namespace = call.namespace();
        QueryParameters query = call.query();
        Selector claims = new Selector(
                null,
                Map.of(),
                query.text("writer"),
                query.text("run"),
                query.take("digest", Digest::parse),
                null,
                null);
        Map<String, String> parts = query.prefixed("part.");
        KeyRef id = parts.isEmpty() ? query.take("id", (field, text) -> KeyRef.parse(text)) : new Key(namespace, parts);
        Instant since = requireNonNullElse(query.take("since", Times::parseTime), Instant.EPOCH);
        Instant until = requireNonNullElse(query.take("until", Times::parseTime), FAR);
        String after = query.take("next", Cursors::text);
        int limit = Asked.limit(query);
        query.done();
        if (id == null && claims.equals(Selector.ANY)) {
            throw new BadInput("selector", "name a writer, a run, an id or a digest");
        }
        return Asked.narrow(catalog, namespace, claims, id)
                .compose(narrowed ->
                        audit.readers(new FindReaders(namespace, narrowed, null, since, until, after, limit + 1)))
                .map(found -> Reply.json(new Readers(
                        views(found, limit),
                        found.size() > limit ? Cursors.of(found.get(limit - 1).place()) : null)));
    }

    private Future<Reply> stats(Call call) {
        Namespace namespace = call.namespace();
        QueryParameters query = call.query();
        Instant until = requireNonNullElse(
                query.take("until", Times::parseTime), Instant.now().truncatedTo(ChronoUnit.MILLIS));
        Instant since = requireNonNullElse(
                query.take("since", Times::parseTime),
                Collections.max(List.of(Instant.EPOCH, until.minus(Duration.ofDays(1)))));
        query.done();
        if (since.isAfter(until)) {
            throw new BadInput("since", since + " is after until, " + until);
        }
        Duration step = Audit.stepFor(Duration.between(since, until));
        return audit.counts(new ReadCounts(namespace, since, until, step))
                .map(counts -> Reply.json(new Stats(
                        since,
                        until,
                        step,
                        sumBy(counts, Trail.Counts::tool)
                                .map(sum -> tool(namespace, sum))
                                .toList(),
                        sumBy(counts, Trail.Counts::minute)
                                .map(AuditRoutes::point)
                                .toList())));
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

    private enum Order {
        OLDEST,
        NEWEST
    }
}
