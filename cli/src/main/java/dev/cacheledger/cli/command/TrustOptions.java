package dev.cacheledger.cli.command;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.files.PemFiles;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.trust.Signers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whose signatures a reader demands. */
public final class TrustOptions {
    @Option(
            names = "--trust",
            order = 15,
            paramLabel = "CERTS",
            description =
                    "Trust only what these PEM certificates signed, and check that here. Repeat it for more files.")
    private List<Path> files = new ArrayList<>();

    @Option(
            names = "--min-signers",
            order = 16,
            paramLabel = "N",
            description = "How many of them must have signed. Default: 1.")
    private @Nullable Integer required;

    public @Nullable Signers signers() {
        if (files.isEmpty() && required != null) {
            throw new BadInput("--min-signers", "needs --trust");
        }
        return files.isEmpty() ? null : new Signers(PemFiles.certificates(files), requireNonNullElse(required, 1));
    }
}
