package dev.cacheledger.cli.command;

import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Explanations;
import dev.cacheledger.cli.common.OutputLines;
import dev.cacheledger.client.LedgerClient;
import java.util.TreeSet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Says why a key is served or not. */
@Command(
        name = "explain",
        description = "Say why a key is served or not, and why each other claim lost. A miss exits 1.")
public final class ExplainCommand extends ClientCommand {
    @Mixin
    private KeyArgument key;

    @Mixin
    private LookupOptions lookup;

    @Override
    protected int run(LedgerClient client) {
        EntryView entry = client.entry(key.resolve(client), lookup.toOptions());
        if (json) {
            terminal().json(entry);
        } else {
            print(entry);
            if (lookup.isOfThePresent()) {
                new OutputLines(terminal(), client).describe(entry);
            }
        }
        return lookup.accepts(entry.status()) ? Exit.OK : Exit.NO;
    }

    private void print(EntryView entry) {
        if (entry.shortcode() != null) {
            terminal().say(entry.shortcode() + "  " + Explanations.pairs(entry.parts()));
        }
        Explanations.of(entry).forEach(terminal()::say);
        ClaimView winner = entry.winner();
        if (winner != null && !winner.labels().isEmpty()) {
            terminal()
                    .say("Its labels: " + Explanations.pairs(winner.labels())
                            + (winner.verified().isEmpty()
                                    ? "."
                                    : ". Verified: " + String.join(", ", new TreeSet<>(winner.verified())) + "."));
        }
        if (entry.claims().isEmpty()) {
            return;
        }
        terminal().say("");
        try (Columns table = new Columns(terminal(), "VALUE", "WRITER", "CREATED", "ATTRIBUTES", "STANDING")) {
            for (ClaimView claim : entry.claims()) {
                table.row(
                        claim.digest(),
                        Explanations.writer(claim),
                        claim.createdAt(),
                        Explanations.pairs(claim.attributes()),
                        Explanations.standing(claim, entry.winner()));
            }
        }
    }
}
