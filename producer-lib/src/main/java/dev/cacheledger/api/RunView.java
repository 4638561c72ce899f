package dev.cacheledger.api;

import dev.cacheledger.model.Internal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one CI job did in a namespace.
 *
 * @param verified the names of the labels that an identity provider vouched for, and {@code run} if it vouched for that
 * @param first null, like {@code last}, if the access trail has nothing of the run
 * @param writes its claims, withdrawn ones included
 * @param timeSaved null if that is not known of any hit
 */
@Internal
public record RunView(
        String run,
        List<String> actors,
        Map<String, String> labels,
        Set<String> verified,
        @Nullable Instant first,
        @Nullable Instant last,
        long hits,
        long misses,
        Map<String, Long> missesByReason,
        long writes,
        long bytesServed,
        @Nullable TimeSaved timeSaved) {
    /**
     * How long the values that the run was sent had taken to make.
     *
     * @param reported by the tools that made them
     * @param observed by the ledger, from a writer's miss to its upload
     */
    public record TimeSaved(long millis, Part reported, Part observed) {}

    /** The time of this many hits. */
    public record Part(long millis, long hits) {}

    /** A page of runs, newest first. */
    public record Page(List<RunView> runs, @Nullable String next) {}
}
