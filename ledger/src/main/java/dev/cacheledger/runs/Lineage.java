package dev.cacheledger.runs;

import dev.cacheledger.api.RunGraph;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.event.Selector;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.Dependency;
import dev.cacheledger.query.FindConsumers;
import dev.cacheledger.query.FindSuppliers;
import dev.cacheledger.query.Query;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Which runs one depended on, and which depended on it. */
public record Lineage(Audit audit, Namespace namespace) {
    private static final int MAX_EDGES = 1000;

    /** Follows dependencies for {@code depth} steps each way. */
    public Future<RunGraph> around(String run, int depth) {
        Walk up = new Walk(run, runs -> new FindSuppliers(namespace, runs), RunGraph.Edge::from);
        Walk down = new Walk(
                run,
                runs -> new FindConsumers(
                        namespace, runs.stream().map(Selector.ANY::withRun).toList(), null),
                RunGraph.Edge::to);
        return audit.flushTrail()
                .get()
                .compose(flushed ->
                        Future.all(Futures.repeat(() -> up.step(depth)), Futures.repeat(() -> down.step(depth))))
                .map(unused -> new RunGraph(up.edges, down.edges, up.complete && down.complete));
    }

    /** Goes outwards in one direction. {@code farEnd} gives the run that an edge leads to. */
    private final class Walk {
        private final Function<List<String>, Query<List<Dependency>>> neighbours;
        private final Function<RunGraph.Edge, String> farEnd;
        private final List<RunGraph.Edge> edges = new ArrayList<>();
        private final Set<String> seen = new HashSet<>();
        private List<String> frontier;
        private boolean complete = true;
        private int depth;

        Walk(
                String run,
                Function<List<String>, Query<List<Dependency>>> neighbours,
                Function<RunGraph.Edge, String> farEnd) {
            this.neighbours = neighbours;
            this.farEnd = farEnd;
            this.frontier = List.of(run);
            seen.add(run);
        }

        /** Gives whether there is another. */
        Future<Boolean> step(int maxDepth) {
            depth++;
            return audit.state()
                    .askAll(neighbours.apply(frontier))
                    .map(Dependency::merge)
                    .map(found -> {
                        List<RunGraph.Edge> all = edgesOf(found);
                        List<RunGraph.Edge> kept = all.subList(0, Math.min(all.size(), MAX_EDGES - edges.size()));
                        complete = kept.size() == all.size() && found.size() < Dependency.MAX;
                        edges.addAll(kept);
                        frontier = kept.stream().map(farEnd).filter(seen::add).toList();
                        return complete && !frontier.isEmpty() && depth < maxDepth;
                    });
        }

        /** The strongest first. */
        private List<RunGraph.Edge> edgesOf(List<Dependency> dependencies) {
            Map<List<String>, Long> hits = new LinkedHashMap<>();
            for (Dependency one : dependencies) {
                if (one.writerRun() != null
                        && one.readerRun() != null
                        && !one.writerRun().equals(one.readerRun())) {
                    hits.merge(List.of(one.writerRun(), one.readerRun()), one.hits(), Long::sum);
                }
            }
            return hits.entrySet().stream()
                    .map(pair -> new RunGraph.Edge(
                            pair.getKey().get(0), pair.getKey().get(1), pair.getValue(), depth))
                    .sorted(Comparator.comparingLong(RunGraph.Edge::hits).reversed())
                    .toList();
        }
    }
}
