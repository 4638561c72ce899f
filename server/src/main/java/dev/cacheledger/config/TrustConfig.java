package dev.cacheledger.config;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.files.PemFiles;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.trust.Signers;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Whose signatures a namespace demands.
 *
 * @param certificates PEM files, relative to the configuration file
 */
public record TrustConfig(
        @Nullable List<String> certificates, @Nullable Integer minSigners) {
    Signers load(Path folder) {
        if (certificates == null
                || certificates.isEmpty()
                || certificates.stream().anyMatch(Objects::isNull)) {
            throw new BadInput("trust.certificates", "must list at least one PEM file");
        }
        return new Signers(
                PemFiles.certificates(certificates.stream().map(folder::resolve).toList()),
                requireNonNullElse(minSigners, 1));
    }
}
