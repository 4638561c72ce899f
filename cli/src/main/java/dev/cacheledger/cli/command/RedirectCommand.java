package dev.cacheledger.cli.command;

import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.Written;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.KeyOptions;
import dev.cacheledger.cli.common.NamespaceHint;
import dev.cacheledger.cli.common.Pairs;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Reason;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Points one key at another. */
@Command(
        name = "redirect",
        description = "Serve another key's value wherever this key has no claim of its own.",
        customSynopsis = {
            "cacheledger redirect [OPTIONS] FROM TO",
            "       cacheledger redirect [OPTIONS] --part NAME=VALUE... --to NAME=VALUE..."
        })
public final class RedirectCommand extends ClientCommand {
    @Parameters(arity = "0..2", paramLabel = "FROM TO", hideParamSyntax = true, description = KeyOptions.ARGUMENT)
    private List<String> arguments = new ArrayList<>();

    @Mixin
    private KeyOptions key;

    @Option(
            names = "--to",
            order = 10,
            paramLabel = "NAME=VALUE",
            description = "A part of the target. Repeat it for each.")
    private List<String> toParts = new ArrayList<>();

    @Override
    protected int run(LedgerClient client) {
        Deque<String> rest = new ArrayDeque<>(arguments);
        KeyRef from = key.resolve(client, key.given() ? null : rest.poll());
        if (rest.size() != (toParts.isEmpty() ? 1 : 0)) {
            throw new BadInput("target", "name it in one way: as an argument, or with --to NAME=VALUE");
        }
        KeyRef to =
                toParts.isEmpty() ? KeyOptions.guess(client, rest.remove()) : client.key(Pairs.parse("--to", toParts));
        Written written = client.redirect(from, to);
        boolean applied = written.outcome() == Outcome.APPLIED;
        report(
                written,
                applied
                        ? "Redirected " + Columns.show(written.id()) + " to " + Columns.show(written.to()) + "."
                        : "Nothing was redirected: the target leads back to this key.");
        if (applied) {
            warnIfIdle(client, from, to);
        }
        return applied ? Exit.OK : Exit.NO;
    }

    /** A redirect may be made before its target is written, so one that changes no answer is not an error. */
    private void warnIfIdle(LedgerClient client, KeyRef from, KeyRef to) {
        EntryView entry;
        try {
            entry = client.entry(from, ReadOptions.DEFAULT);
        } catch (LedgerException e) {
            terminal().warn("cannot tell what the key serves now: " + e.getMessage());
            return;
        }
        if (entry.winner() != null && entry.via().isEmpty()) {
            terminal()
                    .warn(
                            "the key still serves its own value, which comes before a redirect; invalidate the key, and then redirect it");
        } else if (entry.reason() == Reason.DANGLING) {
            terminal()
                    .warn("the target has no value in the namespace " + client.namespace()
                            + ", so the redirect serves nothing yet."
                            + NamespaceHint.standing(client, to, Selector.ANY).hint("It has one in"));
        }
    }
}
