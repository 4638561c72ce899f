package dev.cacheledger.query;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Decision;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.Trail;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A run's hits, or its misses, in the order of their ids.
 *
 * @param after the {@link #placeOf place} to resume after
 */
public record ReadRunLookups(
        Namespace namespace,
        String run,
        boolean hits,
        @Nullable String after,
        int limit) implements TrailQuery<List<Access.Tally>> {
    /** Is equal for the tallies that a reader would take for the same. */
    public static String placeOf(Access.Tally tally) {
        Decision decision = tally.decision();
        Decision.Served served = decision.served();
        return decision.id().hex()
                + (served == null
                        ? decision.result() + "\1" + decision.invalidatedBy() + "\1" + decision.confinedTo()
                        : served.digest().hex() + served.writtenAt().toEpochMilli());
    }

    /** Joins the partitions' answers. */
    public List<Access.Tally> merge(List<List<Access.Tally>> answers) {
        return page().addAll(answers);
    }

    @Override
    public List<Access.Tally> answer(Trail trail) {
        SummedPage<Access.Tally> page = page();
        trail.recordsOf(
                namespace,
                run,
                access -> access.tallies().stream()
                        .filter(tally -> run.equals(tally.decision().reader().run())
                                && hits == (tally.decision().served() != null))
                        .forEach(page::add));
        return page.items();
    }

    private SummedPage<Access.Tally> page() {
        return new SummedPage<>(after, limit, ReadRunLookups::placeOf, Access.Tally::plus);
    }
}
