package dev.cacheledger.query;

import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.RunSummary;
import dev.cacheledger.state.Trail;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Where parts of runs begin, newest first. A run's true start is the earliest of its parts', so it comes
 * last.
 *
 * @param after the start to resume after
 */
public record FindRuns(Namespace namespace, @Nullable Start after, int limit)
        implements TrailQuery<List<FindRuns.Start>> {
    public static final Comparator<Start> NEWEST_FIRST =
            Comparator.comparing(Start::time).thenComparing(Start::run).reversed();

    /** A place in the list of runs. */
    public record Start(Instant time, String run) {
        public static Start of(RunSummary summary) {
            return new Start(summary.first(), summary.run());
        }
    }

    @Override
    public List<Start> answer(Trail trail) {
        NavigableSet<Start> found = new TreeSet<>(NEWEST_FIRST);
        trail.summaries(
                namespace,
                after == null ? Instant.MAX.minus(Trail.LONGEST_RECORD) : after.time,
                () -> found.size() < limit ? Instant.MIN : found.last().time,
                part -> {
                    if (after == null || NEWEST_FIRST.compare(Start.of(part), after) > 0) {
                        found.add(Start.of(part));
                    }
                    if (found.size() > limit) {
                        found.pollLast();
                    }
                });
        return List.copyOf(found);
    }
}
