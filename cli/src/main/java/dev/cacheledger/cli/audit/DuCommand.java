package dev.cacheledger.cli.audit;

import dev.cacheledger.api.DiskUsage;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.Sizes;
import picocli.CommandLine.Command;

/** Prints what fills the disk. */
@Command(
        name = "du",
        description =
                "Show what fills the server's disk, by kind, namespace and tool, and how far back history reaches. --namespace picks one.")
public final class DuCommand extends ClientCommand {

    @Override
    protected int run(LedgerClient client) {
        DiskUsage all = new AuditClient(client).usage();
        DiskUsage usage = namespaceGiven() ? all.of(client.namespace()) : all;
        if (json) {
            terminal().json(usage);
            return Exit.OK;
        }
        try (Columns table = new Columns(terminal(), "KIND", "SIZE")) {
            usage.byKind().forEach(kind -> table.row(kind.getKey(), Sizes.format(kind.getValue())));
            table.row(
                    "total",
                    Sizes.format(usage.total())
                            + (usage.budget() == null ? ", with no budget" : " of " + Sizes.format(usage.budget())));
        }
        terminal().say("");
        try (Columns table = new Columns(terminal(), "NAMESPACE", "TOOL", "ENTRIES", "VALUES")) {
            for (DiskUsage.OfNamespace namespace : usage.namespaces()) {
                table.row(namespace.name(), "(all)", namespace.entries(), Sizes.format(namespace.bytes()));
                namespace
                        .tools()
                        .forEach(tool ->
                                table.row(namespace.name(), tool.tool(), tool.entries(), Sizes.format(tool.bytes())));
            }
            if (!table.isEmpty()) {
                table.flush();
                terminal().say("");
            }
        }
        terminal()
                .say(
                        usage.horizon() == null
                                ? "No history has been forgotten."
                                : "History reaches back to " + Columns.show(usage.horizon()) + ".");
        if (usage.trailSince() != null) {
            terminal().say("The access trail reaches back to " + Columns.show(usage.trailSince()) + ".");
        }
        return Exit.OK;
    }
}
