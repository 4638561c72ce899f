package dev.cacheledger.query;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.Trail;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The runs that were served the claims that some selectors match. No two of those may match the same claim.
 *
 * @param among as in {@link FindReaders}
 */
public record FindConsumers(
        Namespace namespace,
        List<Selector> claims,
        @Nullable Set<KeyId> among) implements TrailQuery<List<Dependency>> {
    @Override
    public List<Dependency> answer(Trail trail) {
        SummedPage<Dependency> found = Dependency.page();
        for (Selector selector : claims) {
            Instant since = requireNonNullElse(selector.since(), Instant.EPOCH).minus(Trail.LONGEST_RECORD);
            trail.records(namespace, since, Instant.MAX, selector, access -> {
                for (Access.Tally tally : access.tallies()) {
                    Decision.Served served = tally.decision().served();
                    if (served != null
                            && FindReaders.matches(
                                    selector, among, tally.decision().id(), served)) {
                        found.add(Dependency.of(tally, served));
                    }
                }
            });
        }
        return found.items();
    }
}
