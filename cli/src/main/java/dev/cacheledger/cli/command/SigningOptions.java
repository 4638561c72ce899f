package dev.cacheledger.cli.command;

import dev.cacheledger.files.PemFiles;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.trust.Signer;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Who signs. */
public final class SigningOptions {
    @Option(
            names = "--sign-key",
            order = 30,
            paramLabel = "PEM",
            description = "Sign with this private key: RSA, ECDSA or Ed25519.")
    private @Nullable Path key;

    @Option(names = "--sign-cert", order = 31, paramLabel = "PEM", description = "The key's certificate.")
    private @Nullable Path certificate;

    public @Nullable Signer signer() {
        if ((key == null) != (certificate == null)) {
            throw new BadInput("--sign-key and --sign-cert", "give both or neither");
        }
        return key == null || certificate == null
                ? null
                : new Signer(
                        PemFiles.key(key),
                        PemFiles.certificates(List.of(certificate)).get(0));
    }
}
