package dev.cacheledger.cli.audit;

import dev.cacheledger.api.Namespaces;
import dev.cacheledger.api.Stats;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Sizes;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Prints hit rates. */
@Command(
        name = "stats",
        description =
                "Show the hit rate, misses by reason and bytes served, for each namespace and tool. --namespace picks one.")
public final class StatsCommand extends ClientCommand {
    @Option(
            names = "--since",
            order = 1,
            paramLabel = "TIME",
            description = "An RFC 3339 time, or how long ago. Default: 24h.")
    private @Nullable Instant since;

    @Option(names = "--until", order = 2, paramLabel = "TIME", description = "Default: now.")
    private @Nullable Instant until;

    @Override
    protected int run(LedgerClient client) {
        AuditClient audit = new AuditClient(client);
        Stream<Namespace> namespaces = namespaceGiven()
                ? Stream.of(client.namespace())
                : audit.namespaces().namespaces().stream().map(Namespaces.Granted::name);
        Stream<Stats.Tool> tools =
                namespaces.flatMap(namespace -> audit.stats(namespace, since, until).tools().stream());
        if (json) {
            if (!printJsonList("tools", tools)) {
                ReadersCommand.warnIfTrailIsOff(terminal(), client);
            }
            return Exit.OK;
        }
        try (Columns table = new Columns(terminal(), "NAMESPACE", "TOOL", "LOOKUPS", "HIT RATE", "SERVED", "MISSES")) {
            tools.forEach(tool -> {
                Map<String, Long> others = new TreeMap<>(tool.misses());
                others.compute("stale", (name, none) -> tool.stale() == 0 ? null : tool.stale());
                long lookups = tool.hits()
                        + others.values().stream().mapToLong(Long::longValue).sum();
                table.row(
                        tool.namespace(),
                        tool.tool(),
                        lookups,
                        String.format(Locale.ROOT, "%.1f%%", Math.floor(1000.0 * tool.hits() / lookups) / 10),
                        Sizes.format(tool.bytes()),
                        others.entrySet().stream()
                                .map(miss -> miss.getValue() + " " + miss.getKey())
                                .collect(Collectors.joining(", ")));
            });
            if (table.isEmpty() && !ReadersCommand.warnIfTrailIsOff(terminal(), client)) {
                terminal()
                        .warn("there were no lookups in that time"
                                + (namespaceGiven() ? " in the namespace " + client.namespace() : ""));
            }
        }
        return Exit.OK;
    }
}
