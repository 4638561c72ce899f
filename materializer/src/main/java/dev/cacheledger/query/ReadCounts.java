package dev.cacheledger.query;

import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.Trail;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A namespace's lookups between two times, counted for each tool and each {@code step}. */
public record ReadCounts(Namespace namespace, Instant since, Instant until, Duration step)
        implements TrailQuery<List<Trail.Counts>> {
    /** A key's {@code tool} part is the user's text, so those past this many are counted together. */
    private static final int MAX_TOOLS = 100;

    @Override
    public List<Trail.Counts> answer(Trail trail) {
        Set<String> tools = new HashSet<>();
        Map<List<Object>, Trail.Counts> sums = new LinkedHashMap<>();
        trail.counts(namespace, since, until, counts -> {
            String tool = tools.contains(counts.tool()) || (tools.size() < MAX_TOOLS && tools.add(counts.tool()))
                    ? counts.tool()
                    : "(others)";
            Instant start = Instant.ofEpochMilli(counts.minute().toEpochMilli() / step.toMillis() * step.toMillis());
            sums.merge(
                    List.of(start, tool),
                    new Trail.Counts(start, tool, counts.results(), counts.bytes()),
                    Trail.Counts::plus);
        });
        return List.copyOf(sums.values());
    }
}
