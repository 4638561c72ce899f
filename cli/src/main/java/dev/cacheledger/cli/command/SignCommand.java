package dev.cacheledger.cli.command;

import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.Written;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Pairs;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.trust.Signer;
import dev.cacheledger.trust.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Countersigns a claim. */
@Command(name = "sign", description = "Add your signature to a key's value, with its attributes and its expiry.")
public final class SignCommand extends ClientCommand {
    @Mixin
    private KeyArgument key;

    @Mixin
    private SigningOptions signing;

    @Option(
            names = "--digest",
            order = 10,
            paramLabel = "DIGEST",
            description = "The value, as sha256:HEX. Without it, you sign the server's word for the key's only value.")
    private @Nullable Digest digest;

    @Option(
            names = "--attr",
            order = 11,
            paramLabel = "NAME=VALUE",
            description = "An attribute that the claim must have.")
    private List<String> attributes = new ArrayList<>();

    @Override
    protected int run(LedgerClient client) {
        Signer signer = signing.signer();
        if (signer == null) {
            throw new BadInput("--sign-key and --sign-cert", "are needed");
        }
        KeyRef ref = key.resolve(client);
        EntryView entry = client.entry(ref, ReadOptions.DEFAULT.withAttributes(Pairs.parse("--attr", attributes)));
        List<ClaimView> candidates = entry.claims().stream()
                .filter(claim -> claim.withdrawal() == null
                        && claim.lost() != Loss.NO_MATCH
                        && claim.lost() != Loss.OUT_OF_SCOPE)
                .filter(claim -> digest == null || digest.equals(claim.digest()))
                .toList();
        if (candidates.isEmpty()) {
            terminal().warn("nothing was signed: the key has no such claim");
            return Exit.NO;
        } else if (candidates.stream()
                        .map(claim -> List.of(claim.digest(), claim.attributes()))
                        .distinct()
                        .count()
                > 1) {
            throw new BadInput("claim", "the key has several; pick one with --digest or --attr");
        }
        ClaimView claim = candidates.get(0);
        KeyId id = ref instanceof Key known ? known.id() : ref instanceof KeyId given ? given : entry.id();
        Written written = client.sign(new Statement(id, claim.digest(), claim.attributes(), claim.expiresAt()), signer);
        boolean applied = written.outcome() == Outcome.APPLIED;
        report(
                written,
                applied
                        ? "Signed " + Columns.show(claim.digest()) + "."
                        : written.outcome() == Outcome.CONFLICT
                                ? "Nothing was signed: the claim has all the signatures it can hold. A signed `put` of the same value counts too."
                                : "Nothing was signed: the claim is gone, or is outside your scope.");
        return applied ? Exit.OK : Exit.NO;
    }
}
