package dev.cacheledger.audit;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Selector;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import dev.cacheledger.query.FindReaders;
import dev.cacheledger.query.ReadCounts;
import dev.cacheledger.query.ReadTimeline;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.Place;
import dev.cacheledger.state.Trail;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Answers who was served what, and what happened when.
 *
 * @param keepsTrail whether this node records lookups; if not, an empty list of readers proves nothing
 * @param flushTrail has every node send its latest decisions, so that they are in the answer, and gives whether all did
 */
public record Audit(StateReader state, boolean keepsTrail, Supplier<Future<Boolean>> flushTrail) {
    private static final List<Duration> STEPS = Stream.of("1m", "5m", "15m", "1h", "6h", "1d", "30d", "36500d")
            .map(step -> Times.parseDuration("step", step))
            .toList();
    private static final int MAX_POINTS = 120;

    /**
     * Events of all partitions, merged by time.
     *
     * @param resume where to go on, now if there are {@code more} and else once there are new ones
     */
    public record Timeline(List<HistoryRow> events, Map<Integer, Place> resume, boolean more) {}

    public Future<List<FindReaders.Reading>> readers(FindReaders query) {
        return flushTrail.get().compose(unused -> state.askAll(query)).map(query::merge);
    }

    public Future<List<Trail.Counts>> counts(ReadCounts query) {
        return flushTrail
                .get()
                .compose(unused -> state.askAll(query))
                .map(all -> all.stream().flatMap(List::stream).toList());
    }

    /** The shortest round step that a chart of this span can show. */
    public static Duration stepFor(Duration span) {
        return STEPS.stream()
                .filter(step -> span.dividedBy(step) <= MAX_POINTS)
                .findFirst()
                .orElseThrow();
    }

    public Future<Timeline> timeline(
            Namespace namespace, Selector selector, Direction direction, Map<Integer, Place> from, int limit) {
        return state.askEach(partition ->
                        ReadTimeline.of(partition, namespace, selector, direction, from.get(partition), limit))
                .map(pages -> merge(
                        pages,
                        from,
                        direction == Direction.BACKWARD ? Comparator.reverseOrder() : Comparator.naturalOrder(),
                        limit));
    }

    /** Takes the earliest head each time, and stops where a partition that has more may have an earlier one. */
    static Timeline merge(
            List<ReadTimeline.Page> pages, Map<Integer, Place> from, Comparator<Instant> order, int limit) {
        List<Deque<HistoryRow>> rest = pages.stream()
                .<Deque<HistoryRow>>map(page -> new ArrayDeque<>(page.events()))
                .toList();
        Optional<Instant> certain = pages.stream()
                .filter(ReadTimeline.Page::more)
                .map(page -> requireNonNull(page.reached()).time())
                .min(order);
        Map<Integer, Place> resume = new TreeMap<>(from);
        List<HistoryRow> events = new ArrayList<>();
        while (events.size() < limit) {
            Optional<Integer> earliest = IntStream.range(0, pages.size())
                    .boxed()
                    .filter(p -> !rest.get(p).isEmpty())
                    .filter(p -> certain.isEmpty()
                            || order.compare(rest.get(p).element().logged().time(), certain.get()) <= 0)
                    .min(Comparator.comparing(
                            p -> rest.get(p).element().logged().time(), order));
            if (earliest.isEmpty()) {
                break;
            }
            events.add(rest.get(earliest.get()).remove());
            resume.put(earliest.get(), Place.of(events.get(events.size() - 1).logged()));
        }
        for (int p = 0; p < pages.size(); p++) {
            Place reached = pages.get(p).reached();
            if (rest.get(p).isEmpty() && reached != null) {
                resume.put(p, reached);
            }
        }
        return new Timeline(events, resume, certain.isPresent() || rest.stream().anyMatch(left -> !left.isEmpty()));
    }
}
