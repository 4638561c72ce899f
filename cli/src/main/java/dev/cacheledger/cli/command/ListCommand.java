package dev.cacheledger.cli.command;

import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Explanations;
import dev.cacheledger.cli.common.NamespaceHint;
import dev.cacheledger.cli.common.SelectorOptions;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Sizes;
import dev.cacheledger.model.Words;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Lists entries. */
@Command(name = "list", description = "List the entries that match every filter.")
public final class ListCommand extends ClientCommand {
    @Mixin
    private SelectorOptions selector;

    @Option(names = "--limit", order = 10, paramLabel = "N", description = "Stop after N entries.")
    private long limit = Long.MAX_VALUE;

    @Override
    protected int run(LedgerClient client) {
        if (limit < 1) {
            throw new BadInput("--limit", "must be at least 1");
        }
        Selector filters = selector.resolve(client);
        Stream<EntryView> entries = client.list(filters).limit(limit);
        if (json) {
            printJsonList("entries", entries);
        } else if (!print(terminal(), entries)) {
            terminal()
                    .warn("no entries match in the namespace " + client.namespace() + "."
                            + NamespaceHint.written(client, null, filters).hint("Some do in"));
        }
        return Exit.OK;
    }

    /** Prints a table of entries, and returns whether there were any. */
    static boolean print(Terminal terminal, Stream<EntryView> entries) {
        try (Columns table = new Columns(terminal, "SHORTCODE", "STATUS", "VALUE", "SIZE", "WRITER", "PARTS")) {
            entries.forEach(entry -> {
                ClaimView winner = entry.winner();
                table.row(
                        entry.shortcode(),
                        entry.reason() != null
                                ? entry.reason()
                                : Words.of(entry.status()) + (entry.alert() ? ", alert" : ""),
                        winner == null ? null : winner.digest(),
                        winner == null ? null : Sizes.format(winner.size()),
                        winner == null ? null : winner.writer(),
                        Explanations.pairs(entry.parts()));
            });
            return !table.isEmpty();
        }
    }
}
