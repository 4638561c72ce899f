package dev.cacheledger.cli.job;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cacheledger.api.Json;
import dev.cacheledger.api.RunView;
import dev.cacheledger.cli.audit.ReadersCommand;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.NamespaceHint;
import dev.cacheledger.cli.common.Pairs;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.RunClient;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.BadInput;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Lists runs, or shows one. */
@Command(name = "runs", description = "List the CI jobs that used the cache, newest first, or show what one did.")
public final class RunsCommand extends ClientCommand {
    @Parameters(arity = "0..1", paramLabel = "RUN", description = "The run to show.")
    private @Nullable String run;

    @Option(
            names = "--label",
            order = 1,
            paramLabel = "NAME=VALUE",
            description = "List only the runs with this label.")
    private List<String> labels = new ArrayList<>();

    @Option(names = "--limit", order = 2, paramLabel = "N", description = "List N runs at most. Default: 50.")
    private long limit = 50;

    @Option(names = "--hits", order = 3, description = "List what the run was served, and who had written it.")
    private boolean hits;

    @Option(names = "--misses", order = 4, description = "List its misses, and why each was one.")
    private boolean misses;

    @Option(names = "--writes", order = 5, description = "List what it wrote.")
    private boolean writes;

    @Option(names = "--targets", order = 6, description = "List the targets that Bazel looked up over gRPC.")
    private boolean targets;

    @Override
    protected int run(LedgerClient client) {
        long lists = Stream.of(hits, misses, writes, targets)
                .filter(wanted -> wanted)
                .count();
        if (lists > (run == null ? 0 : 1)) {
            throw new BadInput("RUN", "name one run, and at most one of --hits, --misses, --writes and --targets");
        } else if (run != null && !labels.isEmpty()) {
            throw new BadInput("--label", "narrows the list of runs, so give no RUN");
        } else if (limit < 1) {
            throw new BadInput("--limit", "must be at least 1");
        }
        ReadersCommand.warnIfTrailIsOff(terminal(), client);
        try {
            if (run == null) {
                list(client);
            } else {
                show(new RunClient(client), run);
            }
            return Exit.OK;
        } catch (LedgerException e) {
            if (e.status() != 404 || run == null) {
                throw e;
            }
            terminal()
                    .warn(e.getMessage() + "."
                            + NamespaceHint.written(client, null, Selector.ANY.withRun(run))
                                    .hint("It wrote to"));
            return Exit.NO;
        }
    }

    private void list(LedgerClient client) {
        Stream<RunView> runs =
                new RunClient(client).runs(Pairs.parse("--label", labels)).limit(limit);
        if (!(json ? printJsonList("runs", runs) : new RunTables(terminal()).runs(runs))) {
            terminal()
                    .warn("no run matches in the namespace " + client.namespace()
                            + ". `cacheledger env` gives a job's tools one.");
        }
    }

    private void show(RunClient client, String name) {
        RunView summary = client.run(name);
        RunTables tables = new RunTables(terminal());
        if (hits) {
            print("hits", client.hits(name), tables::hits);
        } else if (misses) {
            print("misses", client.misses(name), tables::misses);
        } else if (writes) {
            print("writes", client.writes(name), tables::writes);
        } else if (targets) {
            print("targets", client.targets(name), tables::targets);
        } else if (json) {
            terminal().json(Json.MAPPER.<ObjectNode>valueToTree(summary).putPOJO("graph", client.graph(name)));
        } else {
            tables.summary(summary);
            tables.graph(name, client.graph(name));
        }
    }

    private <T> void print(String name, Stream<T> lines, Predicate<Stream<T>> table) {
        if (!(json ? printJsonList(name, lines) : table.test(lines))) {
            terminal().warn("the run has no " + name);
        }
    }
}
