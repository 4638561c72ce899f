package dev.cacheledger.cli.job;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.RunGraph;
import dev.cacheledger.api.RunLines;
import dev.cacheledger.api.RunView;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Explanations;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Sizes;
import dev.cacheledger.model.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Shows runs to a person. Each method that prints a list returns whether it had a row. */
record RunTables(Terminal terminal) {
    private static final int MAX_BRANCHES = 12;
    private static final int MAX_LABEL_CHARS = 12;

    boolean runs(Stream<RunView> runs) {
        try (Columns table =
                new Columns(terminal, "RUN", "BEGAN", "ACTORS", "HITS", "MISSES", "WRITES", "SERVED", "LABELS")) {
            runs.forEach(run -> {
                Map<String, String> labels = new LinkedHashMap<>(run.labels());
                labels.computeIfPresent(
                        LabelNames.COMMIT,
                        (name, hash) -> hash.matches("[0-9a-f]{40,}") ? hash.substring(0, MAX_LABEL_CHARS) : hash);
                table.row(
                        run.run(),
                        run.first(),
                        String.join(", ", run.actors()),
                        run.hits(),
                        run.misses(),
                        run.writes(),
                        Sizes.format(run.bytesServed()),
                        Explanations.pairs(labels));
            });
            return !table.isEmpty();
        }
    }

    void summary(RunView run) {
        terminal.say("Run " + run.run() + (run.verified().contains(LabelNames.RUN) ? " (verified)" : "") + ", by "
                + String.join(", ", run.actors())
                + (run.first() == null
                        ? ""
                        : ", from " + Columns.show(run.first()) + " to " + Columns.show(run.last())));
        run.labels()
                .forEach((name, value) ->
                        terminal.say("  " + name + "=" + value + (run.verified().contains(name) ? " (verified)" : "")));
        terminal.say("");
        terminal.say("Hits        " + run.hits() + ", with " + Sizes.format(run.bytesServed()) + " served");
        terminal.say("Misses      " + run.misses()
                + run.missesByReason().entrySet().stream()
                        .map(reason -> reason.getValue() + " " + reason.getKey())
                        .reduce((one, other) -> one + ", " + other)
                        .map(reasons -> ": " + reasons)
                        .orElse(""));
        terminal.say("Writes      " + run.writes());
        terminal.say("Time saved  " + saved(run.timeSaved()));
    }

    /** Draws the runs on each side as a tree. */
    void graph(String run, RunGraph graph) {
        tree("It depended on:", run, graph.upstream(), RunGraph.Edge::to, RunGraph.Edge::from);
        tree("These depended on it:", run, graph.downstream(), RunGraph.Edge::from, RunGraph.Edge::to);
        if (!graph.complete()) {
            terminal.warn("there are more dependencies than are shown");
        }
    }

    boolean hits(Stream<RunLines.Hit> hits) {
        try (Columns table = new Columns(terminal, "KEY", "VALUE", "SIZE", "WRITER", "RUN", "TIMES", "PARTS")) {
            hits.forEach(hit -> table.row(
                    requireNonNullElse(hit.shortcode(), hit.id()),
                    hit.digest(),
                    Sizes.format(hit.size()),
                    hit.writer(),
                    hit.writerRun(),
                    hit.count(),
                    Explanations.pairs(hit.parts())));
            return !table.isEmpty();
        }
    }

    boolean misses(Stream<RunLines.Miss> misses) {
        try (Columns table = new Columns(terminal, "KEY", "WHY", "TIMES", "PARTS")) {
            misses.forEach(miss -> table.row(
                    requireNonNullElse(miss.shortcode(), miss.id()),
                    why(miss),
                    miss.count(),
                    Explanations.pairs(miss.parts())));
            return !table.isEmpty();
        }
    }

    boolean writes(Stream<RunLines.Write> writes) {
        try (Columns table = new Columns(terminal, "KEY", "VALUE", "SIZE", "STANDING", "PARTS")) {
            writes.forEach(write -> table.row(
                    write.shortcode(),
                    write.digest(),
                    Sizes.format(write.size()),
                    requireNonNullElse(write.lost(), "wins"),
                    Explanations.pairs(write.parts())));
            return !table.isEmpty();
        }
    }

    boolean targets(Stream<RunLines.Target> targets) {
        try (Columns table = new Columns(terminal, "MNEMONIC", "HITS", "MISSES", "TARGET")) {
            targets.forEach(target -> table.row(target.mnemonic(), target.hits(), target.misses(), target.target()));
            return !table.isEmpty();
        }
    }

    private void tree(
            String title,
            String run,
            List<RunGraph.Edge> edges,
            Function<RunGraph.Edge, String> near,
            Function<RunGraph.Edge, String> far) {
        if (!edges.isEmpty()) {
            terminal.say("");
            terminal.say(title);
            branches(run, "", edges.stream().collect(Collectors.groupingBy(near)), far);
        }
    }

    /** A run's own branches are drawn only where it first appears. */
    private void branches(
            String run, String indent, Map<String, List<RunGraph.Edge>> undrawn, Function<RunGraph.Edge, String> far) {
        List<RunGraph.Edge> edges = requireNonNullElse(undrawn.remove(run), List.of());
        for (int i = 0; i < Math.min(edges.size(), MAX_BRANCHES); i++) {
            RunGraph.Edge edge = edges.get(i);
            boolean last = i == edges.size() - 1;
            terminal.say(indent + (last ? "└─ " : "├─ ") + far.apply(edge) + "  (" + Columns.count(edge.hits(), "hit")
                    + ")");
            branches(far.apply(edge), indent + (last ? "   " : "│  "), undrawn, far);
        }
        if (edges.size() > MAX_BRANCHES) {
            terminal.say(indent + "└─ and " + (edges.size() - MAX_BRANCHES) + " more");
        }
    }

    private static String why(RunLines.Miss miss) {
        if (miss.invalidatedBy() != null) {
            return "invalidated by " + miss.invalidatedBy();
        } else if (miss.scope() != null) {
            return "confined to the scope " + miss.scope();
        }
        return miss.reason().equals(Words.of(Reason.ABSENT)) ? "never written, or forgotten" : miss.reason();
    }

    private static String saved(RunView.@Nullable TimeSaved saved) {
        if (saved == null) {
            return "not known";
        }
        return Stream.of(
                        part(saved.reported(), "as the tools reported"),
                        part(saved.observed(), "as the ledger saw from miss to upload"))
                .flatMap(Optional::stream)
                .collect(Collectors.joining(", and "));
    }

    private static Optional<String> part(RunView.Part part, String source) {
        long millis = part.millis();
        String time = millis < 60_000
                ? String.format(Locale.ROOT, "%.1f s", millis / 1000.0)
                : millis / 60_000 + " min " + millis / 1000 % 60 + " s";
        return Optional.of(time + " over " + Columns.count(part.hits(), "hit") + ", " + source)
                .filter(unused -> part.hits() > 0);
    }
}
