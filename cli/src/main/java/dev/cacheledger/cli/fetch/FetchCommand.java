package dev.cacheledger.cli.fetch;

import dev.cacheledger.cli.command.SigningOptions;
import dev.cacheledger.cli.command.TrustOptions;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Draft;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ShaDirectory;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Words;
import dev.cacheledger.trust.Signer;
import dev.cacheledger.trust.Signers;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Downloads a URL through the cache. */
@Command(
        name = "fetch",
        description = "Download a URL, from the cache if a trusted claim has it and else from its origin.")
public final class FetchCommand extends ClientCommand {
    private record Output(String source, String sha512, boolean published) {}

    @Parameters(paramLabel = "URL", description = "An http or https URL.")
    private String origin = "";

    @Option(
            names = {"-o", "--output"},
            order = 1,
            paramLabel = "FILE",
            description = "Default: standard output, once the bytes are verified.")
    private @Nullable Path output;

    @Option(
            names = "--sha512",
            order = 2,
            paramLabel = "HEX",
            description = "The bytes' hash. Any copy that has it will do.")
    private @Nullable String sha512;

    @Mixin
    private TrustOptions trust;

    @Option(names = "--upload", order = 20, description = "Publish what came from the origin.")
    private boolean upload;

    @Option(
            names = "--ttl",
            order = 21,
            paramLabel = "DURATION",
            description = "When what is published expires. Default: never.")
    private @Nullable Duration ttl;

    @Mixin
    private SigningOptions signing;

    @Override
    protected int run(LedgerClient client) throws IOException {
        Signer signer = signing.signer();
        Signers signers = trust.signers();
        if (json && output == null) {
            throw new BadInput("--json", "needs --output, since the bytes would go to the same place");
        } else if (sha512 != null && !sha512.matches("[0-9a-fA-F]{128}")) {
            throw new BadInput("--sha512", "must be 128 hex digits");
        }
        try (Draft draft = Draft.of(output, terminal().out())) {
            Fetch fetch = new Fetch(new ShaDirectory(client), Origin.of(origin), draft.file(), terminal());
            Fetch.Result result = sha512 == null
                    ? fetch.byClaim(signers)
                    : fetch.byHash(new Digest(Digest.Algorithm.SHA512, sha512.toLowerCase(Locale.ROOT)));
            boolean published =
                    upload && result.source() == Fetch.Source.ORIGIN && fetch.publish(result.sha512(), ttl, signer);
            draft.finish();
            if (output != null) {
                report(
                        new Output(Words.of(result.source()), result.sha512().hex(), published),
                        "Fetched from the " + Words.of(result.source()).replace('-', ' ')
                                + (published ? ", and published." : "."));
            }
        }
        return Exit.OK;
    }
}
