package dev.cacheledger.query;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Evict;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Sign;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.Place;
import dev.cacheledger.state.View;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A namespace's events in one partition that a selector matches, in the order of their times.
 *
 * @param from the place to resume beyond
 * @param withRanges whether to include range selectors, of which every partition has a copy
 */
public record ReadTimeline(
        Namespace namespace,
        Selector selector,
        boolean newestFirst,
        @Nullable Place from,
        boolean withRanges,
        int limit)
        implements StateQuery<ReadTimeline.Page> {
    private static final int MAX_EXAMINED = 20_000;

    /**
     * Some of the events.
     *
     * @param reached the last place that was looked at
     */
    public record Page(List<HistoryRow> events, @Nullable Place reached, boolean more) {}

    /** One partition's share of a whole timeline, to which the first partition gives the range selectors. */
    public static ReadTimeline of(
            int partition,
            Namespace namespace,
            Selector selector,
            Direction direction,
            @Nullable Place from,
            int limit) {
        return new ReadTimeline(namespace, selector, direction == Direction.BACKWARD, from, partition == 0, limit);
    }

    @Override
    public Page answer(View view) {
        Place first = new Place(requireNonNullElse(selector.since(), Instant.EPOCH), 0);
        Place last = new Place(requireNonNullElse(selector.until(), Place.LAST.time()), Long.MAX_VALUE);
        if (from != null && newestFirst) {
            last = new Place(from.time(), from.sequence() - 1);
        } else if (from != null) {
            first = new Place(from.time(), from.sequence() + 1);
        }
        List<HistoryRow> events = new ArrayList<>();
        AtomicReference<Place> reached = new AtomicReference<>(from);
        PageBudget budget = new PageBudget(limit);
        AtomicInteger examined = new AtomicInteger();
        boolean ended =
                view.timeline(namespace, first, last, newestFirst ? Direction.BACKWARD : Direction.FORWARD, row -> {
                    if (budget.isFull() || examined.incrementAndGet() > MAX_EXAMINED) {
                        return false;
                    }
                    reached.set(Place.of(row.logged()));
                    return !matches(
                                    row.logged(),
                                    id -> Optional.ofNullable(view.entry(namespace, id))
                                            .map(Entry::key))
                            || events.add(budget.take(row));
                });
        return new Page(events, reached.get(), !ended);
    }

    /** Whether an event of the namespace is wanted. {@code keys} is asked only if the selector has parts. */
    public boolean matches(LoggedEvent logged, Function<KeyId, Optional<Key>> keys) {
        Change change = logged.event().change();
        KeyId id = change.id();
        boolean anyKey = selector.id() == null && selector.parts().isEmpty();
        if (!selector.matches(logged.event().author(), digestOf(change), logged.time())) {
            return false;
        } else if (id == null) {
            Invalidate range = (Invalidate) change;
            return withRanges
                    && range.slices().stream().allMatch(slice -> slice.partition() == 0)
                    && selector.id() == null
                    && range.selector()
                            .parts()
                            .entrySet()
                            .containsAll(selector.parts().entrySet());
        } else if (selector.parts().isEmpty()) {
            return anyKey || id.equals(selector.id());
        }
        return keys.apply(id).filter(selector::covers).isPresent();
    }

    /** The value that a change is about, if it is about one. */
    public static @Nullable Digest digestOf(Change change) {
        return switch (change.kind()) {
            case INSERT -> ((Insert) change).content().digest();
            case INVALIDATE -> ((Invalidate) change).selector().digest();
            case REVIEWED -> ((Reviewed) change).digest();
            case EVICT -> ((Evict) change).digest();
            case SIGN -> ((Sign) change).digest();
            case REDIRECT, LEASE -> null;
        };
    }
}
