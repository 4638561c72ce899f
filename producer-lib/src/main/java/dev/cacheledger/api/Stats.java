package dev.cacheledger.api;

import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Namespace;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** A namespace's lookups over a span of time, by tool and by step. */
@Internal
public record Stats(Instant since, Instant until, Duration step, List<Tool> tools, List<Point> series) {
    /**
     * One tool's lookups.
     *
     * @param misses by reason
     * @param bytes of the values served
     */
    public record Tool(Namespace namespace, String tool, long hits, long stale, Map<String, Long> misses, long bytes) {}

    /** The lookups in the step that starts at {@code time}. Stale ones count as misses. */
    public record Point(Instant time, long hits, long misses) {}
}
