package dev.cacheledger.config;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.ledger.SignerTrust;
import dev.cacheledger.model.Mode;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One namespace in the configuration file. */
public record NamespaceConfig(
        @Nullable Mode mode,
        @Nullable Duration ttl,
        @Nullable Integer minWriters,
        @Nullable Integer inlineBytes,
        @Nullable TrustConfig trust,
        @Nullable Boolean immutable) {
    public NamespaceConfig {
        // Checked now, while the parser can still say which namespace is at fault.
        var unused = new NamespaceSettings(
                mode,
                ttl,
                requireNonNullElse(minWriters, 1),
                requireNonNullElse(inlineBytes, 0),
                null,
                requireNonNullElse(immutable, false));
    }

    NamespaceSettings over(NamespaceSettings defaults, Path folder) {
        boolean locked = requireNonNullElse(immutable, defaults.immutable());
        return new NamespaceSettings(
                mode != null || locked ? mode : defaults.mode(),
                ttl != null ? ttl : defaults.ttl(),
                requireNonNullElse(minWriters, defaults.minWriters()),
                requireNonNullElse(inlineBytes, defaults.inlineBytes()),
                trust != null ? new SignerTrust(trust.load(folder)) : defaults.trust(),
                locked);
    }
}
