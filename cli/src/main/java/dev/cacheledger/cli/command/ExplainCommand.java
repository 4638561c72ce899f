package dev.cacheledger.cli.command;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.Json;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Explanations;
import dev.cacheledger.cli.common.OutputLines;
import dev.cacheledger.cli.proofs.WinnerProof;
import dev.cacheledger.cli.proofs.WitnessState;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.KeyRef;
import java.nio.file.Path;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Says why a key is served or not. */
@Command(
        name = "explain",
        description = "Say why a key is served or not, and why each other claim lost. A miss exits 1.")
public final class ExplainCommand extends ClientCommand {
    @Mixin
    private KeyArgument key;

    @Mixin
    private LookupOptions lookup;

    @Option(
            names = "--prove",
            order = 60,
            description = "Also check, here, a proof that the winner's insert is in the log. One that fails exits 1.")
    private boolean prove;

    @Option(
            names = "--witness",
            order = 61,
            paramLabel = "FILE",
            description = "Likewise, against the key and the checkpoints that `witness` has saved.")
    private @Nullable Path witness;

    @Override
    protected int run(LedgerClient client) {
        WitnessState witnessed =
                witness == null ? null : WitnessState.read(terminal().folder().resolve(witness));
        KeyRef asked = key.resolve(client);
        EntryView entry = client.entry(asked, lookup.toOptions());
        ClaimView winner = entry.winner();
        WinnerProof proof = (prove || witnessed != null) && winner != null
                ? WinnerProof.check(client, asked, entry, winner, lookup.toOptions(), witnessed)
                : null;
        if (json) {
            terminal()
                    .json(
                            proof == null
                                    ? entry
                                    : Json.MAPPER.<ObjectNode>valueToTree(entry).putPOJO("proof", proof));
        } else {
            print(entry);
            if (lookup.isOfThePresent()) {
                new OutputLines(terminal(), client).describe(entry);
            }
            if (proof != null) {
                terminal().say("");
                terminal().say(proof.sentence());
            }
        }
        return lookup.accepts(entry.status()) && (proof == null || proof.problem() == null) ? Exit.OK : Exit.NO;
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
