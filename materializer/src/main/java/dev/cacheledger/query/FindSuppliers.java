package dev.cacheledger.query;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Decision;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.Trail;
import java.util.List;

/** The runs whose claims these runs were served. */
public record FindSuppliers(Namespace namespace, List<String> runs) implements TrailQuery<List<Dependency>> {
    @Override
    public List<Dependency> answer(Trail trail) {
        SummedPage<Dependency> found = Dependency.page();
        for (String run : runs) {
            trail.recordsOf(namespace, run, access -> {
                for (Access.Tally tally : access.tallies()) {
                    Decision.Served served = tally.decision().served();
                    if (served != null && run.equals(tally.decision().reader().run())) {
                        found.add(Dependency.of(tally, served));
                    }
                }
            });
        }
        return found.items();
    }
}
