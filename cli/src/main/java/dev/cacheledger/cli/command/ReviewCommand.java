package dev.cacheledger.cli.command;

import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.Written;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.NamespaceHint;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Outcome;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Approves a value. */
@Command(
        name = "review",
        description = "Approve one value under one key: that clears its alert, and makes it the winner.")
public final class ReviewCommand extends ClientCommand {
    @Mixin
    private KeyArgument key;

    @Option(
            names = "--digest",
            order = 10,
            paramLabel = "DIGEST",
            description = "The value: sha256:HEX, or the digits that `explain` shows. Default: the winner's.")
    private @Nullable String digest;

    @Option(names = "--note", order = 11, paramLabel = "TEXT", description = "Why, for the history.")
    private @Nullable String note;

    @Option(names = "--revoke", order = 12, description = "Take the approval back.")
    private boolean revoke;

    @Override
    protected int run(LedgerClient client) {
        KeyRef ref = key.resolve(client);
        Digest value = digest == null ? null : complete(client, ref, digest);
        Written written = revoke ? client.revoke(ref, value, note) : client.review(ref, value, note);
        boolean applied = written.outcome() == Outcome.APPLIED;
        report(
                written,
                applied
                        ? (revoke ? "Revoked the approval of " : "Approved ") + Columns.show(written.digest()) + "."
                        : "Nothing was reviewed: the key has no standing claim"
                                + (value == null ? "" : " of that value") + " in the namespace " + client.namespace()
                                + "."
                                + NamespaceHint.standing(client, ref, Selector.ANY.withDigest(value))
                                        .hint("It has one in"));
        return applied ? Exit.OK : Exit.NO;
    }

    private static Digest complete(LedgerClient client, KeyRef ref, String text) {
        if (!text.matches("[0-9a-f]{7,64}")) {
            return Digest.parse("--digest", text);
        }
        List<Digest> fitting = client.entry(ref, ReadOptions.DEFAULT).claims().stream()
                .map(ClaimView::digest)
                .filter(candidate -> candidate.hex().startsWith(text))
                .distinct()
                .toList();
        if (fitting.size() != 1) {
            throw new BadInput(
                    "--digest", text + " fits " + fitting.size() + " of the key's values; give the whole digest");
        }
        return fitting.get(0);
    }
}
