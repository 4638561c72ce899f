package dev.cacheledger.cli.audit;

import dev.cacheledger.api.EntryView;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Explanations;
import dev.cacheledger.cli.common.NamespaceHint;
import dev.cacheledger.cli.common.OutputLines;
import dev.cacheledger.cli.common.SelectorOptions;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.LabelNames;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Lists the keys on which writers disagree. */
@Command(
        name = "conflicts",
        description = "List the keys on which writers disagree, which is how a build that is not reproducible shows.")
public final class ConflictsCommand extends ClientCommand {
    @Mixin
    private SelectorOptions filters;

    @Override
    protected int run(LedgerClient client) {
        Selector selector = filters.resolve(client);
        Stream<EntryView> entries = new AuditClient(client).entries(selector, "conflicts", ReadOptions.DEFAULT);
        boolean any = json ? printJsonList("entries", entries) : print(entries, new OutputLines(terminal(), client));
        if (!any) {
            terminal()
                    .warn(
                            client.list(selector).findAny().isPresent()
                                    ? "no writers disagree in the namespace " + client.namespace()
                                    : NamespaceHint.written(client, null, selector)
                                            .nothingMatched(client.namespace()));
        }
        return Exit.OK;
    }

    /** Prints a row for each value in conflict, and returns whether there were any. */
    private boolean print(Stream<EntryView> entries, OutputLines outputs) {
        try (Columns table =
                new Columns(terminal(), "SHORTCODE", "VALUE", "WRITERS", "TARGET OR PARTS", "OUTPUTS THAT DIFFER")) {
            entries.forEach(entry -> {
                Map<Digest, Set<String>> writers = new LinkedHashMap<>();
                entry.claims().stream()
                        .filter(claim -> claim.withdrawal() == null)
                        .forEach(claim -> writers.computeIfAbsent(claim.digest(), unused -> new TreeSet<>())
                                .add(Explanations.writer(claim)));
                String differing = outputs.differing(entry);
                String target = entry.claims().stream()
                        .flatMap(claim -> Stream.ofNullable(claim.labels().get(LabelNames.TARGET)))
                        .findFirst()
                        .orElse(Explanations.pairs(entry.parts()));
                writers.forEach((digest, names) ->
                        table.row(entry.shortcode(), digest, String.join(", ", names), target, differing));
            });
            return !table.isEmpty();
        }
    }
}
