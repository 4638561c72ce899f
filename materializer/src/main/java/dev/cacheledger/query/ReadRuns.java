package dev.cacheledger.query;

import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.RunSummary;
import dev.cacheledger.state.Trail;
import java.util.List;

/** This partition's part of each of these runs that the trail knows of. */
public record ReadRuns(Namespace namespace, List<String> runs) implements TrailQuery<List<RunSummary>> {
    @Override
    public List<RunSummary> answer(Trail trail) {
        return trail.summaries(namespace, runs);
    }
}
