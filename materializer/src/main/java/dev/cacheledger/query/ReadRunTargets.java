package dev.cacheledger.query;

import dev.cacheledger.event.Author;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.Trail;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The targets for which a run looked actions up, in order.
 *
 * @param after the {@link #placeOf place} to resume after
 */
public record ReadRunTargets(
        Namespace namespace, String run, @Nullable String after, int limit)
        implements TrailQuery<List<ReadRunTargets.Target>> {
    /** The lookups for one target's actions of one kind. */
    public record Target(String target, String mnemonic, long hits, long misses) {
        Target plus(Target other) {
            return new Target(target, mnemonic, hits + other.hits, misses + other.misses);
        }
    }

    public static String placeOf(Target target) {
        return target.target + "\1" + target.mnemonic;
    }

    /** Joins the partitions' answers. */
    public List<Target> merge(List<List<Target>> answers) {
        return page().addAll(answers);
    }

    @Override
    public List<Target> answer(Trail trail) {
        SummedPage<Target> page = page();
        trail.recordsOf(
                namespace,
                run,
                access -> access.tallies().forEach(tally -> {
                    Author reader = tally.decision().reader();
                    Map<String, String> labels = reader.labels().values();
                    String target = labels.get(LabelNames.TARGET);
                    String mnemonic = labels.get(LabelNames.MNEMONIC);
                    if (target != null && mnemonic != null && run.equals(reader.run())) {
                        long hits = tally.decision().served() == null ? 0 : tally.count();
                        page.add(new Target(target, mnemonic, hits, tally.count() - hits));
                    }
                }));
        return page.items();
    }

    private SummedPage<Target> page() {
        return new SummedPage<>(after, limit, ReadRunTargets::placeOf, Target::plus);
    }
}
