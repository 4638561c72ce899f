package dev.cacheledger.cli.command;

import dev.cacheledger.api.Preview;
import dev.cacheledger.api.Purged;
import dev.cacheledger.api.Written;
import dev.cacheledger.cli.ClientCommand;
import dev.cacheledger.cli.Columns;
import dev.cacheledger.cli.Exit;
import dev.cacheledger.cli.Terminal;
import dev.cacheledger.cli.audit.ReadersCommand;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Withdraws claims. */
@Command(
        name = "invalidate",
        description = "Withdraw the claims and redirects that match every filter. Later ones are untouched.")
public final class InvalidateCommand extends ClientCommand {
    @Parameters(arity = "0..1", paramLabel = "KEY", description = KeyOptions.ARGUMENT)
    private @Nullable String argument;

    @Mixin
    private SelectorOptions filters;

    @Option(names = "--all", order = 10, description = "Everything in the namespace. Asks first.")
    private boolean all;

    @Option(
            names = {"-y", "--yes"},
            order = 11,
            description = "Do not ask.")
    private boolean yes;

    @Option(names = "--reason", order = 12, paramLabel = "TEXT", description = "Why, for the history.")
    private @Nullable String reason;

    @Option(names = "--dry-run", order = 13, description = "Show what would be withdrawn, and change nothing.")
    private boolean dryRun;

    @Option(
            names = "--purge",
            order = 14,
            description = "Also delete the bytes, as for a leaked secret. The record stays.")
    private boolean purge;

    public InvalidateCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    protected int run(LedgerClient client) throws IOException {
        Invalidation invalidation = invalidation(client).because(reason);
        if (dryRun) {
            show(client.preview(invalidation));
            return Exit.OK;
        }
        if (all && !yes && !terminal.confirm("Withdraw everything in the namespace " + client.namespace() + "?")) {
            terminal.warn("nothing was withdrawn; -y skips the question");
            return Exit.NO;
        }
        if (purge) {
            show(client.purge(invalidation), client.namespace());
        } else {
            Written written = client.invalidate(invalidation);
            report(
                    written,
                    "Withdrew whatever matched in " + client.namespace() + ", as of " + Columns.show(written.time())
                            + ".");
        }
        return Exit.OK;
    }

    private void show(Purged purged, Namespace namespace) {
        report(
                purged,
                "Withdrew whatever matched in " + namespace + ". Deleted " + Columns.count(purged.blobs(), "blob")
                        + ".");
        if (purged.inline() > 0) {
            terminal.warn(
                    "the bytes of " + Columns.count(purged.inline(), "value")
                            + " stay in the log, though they are never served again."
                            + " Treat a secret there as exposed. `inlineBytes: 0` keeps a namespace's future values out of the log.");
        }
    }

    private Invalidation invalidation(LedgerClient client) {
        Selector selector = filters.resolve(client);
        if (all == (argument != null || !selector.equals(Selector.ANY))) {
            throw new BadInput("selector", "give either a key or filters, or else --all");
        } else if (argument != null && selector.id() != null) {
            throw new BadInput("key", "name it either as an argument or with --id");
        }
        return all
                ? Invalidation.all()
                : argument == null
                        ? Invalidation.of(selector)
                        : Invalidation.of(KeyOptions.guess(client, argument), selector);
    }

    private void show(Preview preview) {
        report(
                preview,
                "Would withdraw " + (preview.complete() ? "" : "at least ") + Columns.count(preview.claims(), "claim")
                        + " under " + Columns.count(preview.matched(), "key")
                        + (preview.matched() > preview.sample().size() ? ", among them:" : "."));
        if (!json) {
            ListCommand.print(terminal, preview.sample().stream());
            terminal.say("");
            terminal.say(
                    preview.readers().isEmpty()
                            ? "Nobody was served any of that."
                            : preview.moreReaders()
                                    ? "Served to these, and `cacheledger readers` has more:"
                                    : "Served to:");
            ReadersCommand.print(terminal, preview.readers().stream());
        }
    }
}
