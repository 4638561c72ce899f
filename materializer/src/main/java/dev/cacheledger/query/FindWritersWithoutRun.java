package dev.cacheledger.query;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.Place;
import dev.cacheledger.state.View;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Which of some actors have inserted something outside any run, from a time on.
 *
 * @param since the time for each actor
 * @param except the inserts that do not count
 */
public record FindWritersWithoutRun(Namespace namespace, Map<String, Instant> since, Selector except)
        implements StateQuery<List<String>> {
    /** A job's other tools write soon after its read, so the first events suffice. */
    private static final int MAX_EXAMINED = 50_000;

    @Override
    public List<String> answer(View view) {
        Set<String> found = new TreeSet<>();
        AtomicInteger examined = new AtomicInteger();
        since.values().stream()
                .reduce(Times::earlier)
                .ifPresent(first ->
                        view.timeline(namespace, new Place(first, 0), Place.LAST, Direction.FORWARD, row -> {
                            if (counts(row.logged())) {
                                found.add(row.logged().event().author().actor());
                            }
                            return examined.incrementAndGet() < MAX_EXAMINED;
                        }));
        return List.copyOf(found);
    }

    private boolean counts(LoggedEvent logged) {
        Author author = logged.event().author();
        return author.run() == null
                && !logged.time().isBefore(since.getOrDefault(author.actor(), Instant.MAX))
                && logged.event().change() instanceof Insert insert
                && !(except.covers(insert.key())
                        && except.matches(author, insert.content().digest(), logged.time()));
    }
}
