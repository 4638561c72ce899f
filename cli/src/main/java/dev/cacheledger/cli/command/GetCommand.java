package dev.cacheledger.cli.command;

import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Draft;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Explanations;
import dev.cacheledger.cli.common.TextOnly;
import dev.cacheledger.client.Download;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Status;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Fetches a value. */
@Command(name = "get", description = "Print a key's value. A miss exits 1.")
public final class GetCommand extends ClientCommand {
    private record HitOutput(
            Status status,
            Digest digest,
            boolean alert,
            @Nullable Bytes value) {}

    private record MissOutput(Status status, @Nullable Reason reason) {}

    @Mixin
    private KeyArgument key;

    @Mixin
    private LookupOptions lookup;

    @Option(
            names = {"-o", "--output"},
            order = 20,
            paramLabel = "FILE",
            description =
                    "Write the value here, whole and checked or not at all. Without it, --json holds the value in Base64.")
    private @Nullable Path output;

    @Override
    protected int run(LedgerClient client) throws IOException {
        try (Download download = client.download(key.resolve(client), lookup.toOptions())) {
            if (!download.served()) {
                return miss(download);
            }
            Bytes value = null;
            if (output != null || (lookup.demandsSignatures() && !json)) {
                try (Draft draft = Draft.of(output, TextOnly.of(terminal()))) {
                    download.writeTo(draft.out());
                    draft.finish();
                }
            } else if (json) {
                value = Bytes.of(download.bytes());
            } else {
                download.writeTo(TextOnly.of(terminal()));
            }
            if (json) {
                terminal().json(new HitOutput(download.status(), download.digest(), download.alert(), value));
            } else if (download.alert()) {
                terminal().warn("this value's verdict is investigate, and nobody has reviewed it");
            }
            return Exit.OK;
        }
    }

    private int miss(Download download) {
        if (json) {
            terminal().json(new MissOutput(download.status(), download.reason()));
        } else {
            terminal().warn(Explanations.whyNot(download.reason()));
        }
        return Exit.NO;
    }
}
