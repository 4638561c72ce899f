package dev.cacheledger.operations;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Permit;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.ledger.SignerTrust;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Text;
import dev.cacheledger.rules.ReadCriteria;
import dev.cacheledger.rules.Trust;
import dev.cacheledger.trust.Signers;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a native lookup asks for. Whatever is null is left to the namespace.
 *
 * @param at the time in the past to read, or null for now
 * @param trust the certificates whose signatures count, as {@link Signers#fromParameter} reads them
 */
public record LookupOptions(
        Map<String, String> attributes,
        @Nullable Instant at,
        @Nullable Long minWriters,
        boolean reviewedOnly,
        boolean allowStale,
        @Nullable String trust,
        @Nullable Long minSigners) {
    public static final LookupOptions NONE = new LookupOptions(Map.of(), null, null, false, false, null, null);
    static final String PROTOCOL = "native";

    /** The lookup of any key with these options. */
    Function<KeyId, LookupRequest> requests(Permit.Read permit, NamespaceSettings settings) {
        ReadCriteria criteria = new ReadCriteria(
                permit.author().scope(),
                Text.checkAttributes(attributes),
                minWriters == null ? settings.minWriters() : NamespaceSettings.checkMinWriters(minWriters),
                reviewedOnly,
                trustIn(settings),
                at == null ? Instant.now() : at);
        Set<LookupRequest.Option> options = EnumSet.allOf(LookupRequest.Option.class);
        options.removeIf(option -> switch (option) {
            case PAST -> at == null;
            case ALLOW_STALE -> !allowStale;
            case PROBE -> !(permit instanceof Permit.Probe);
        });
        return id -> new LookupRequest(permit.namespace(), id, permit.author(), PROTOCOL, criteria, options, null);
    }

    private @Nullable Trust trustIn(NamespaceSettings settings) {
        int required = (int) Math.min(Integer.MAX_VALUE, requireNonNullElse(minSigners, 1L));
        if (trust != null) {
            return new SignerTrust(Signers.fromParameter(trust, required));
        } else if (minSigners == null) {
            return settings.trust();
        } else if (settings.trust() instanceof SignerTrust own) {
            return new SignerTrust(new Signers(own.signers().certificates(), required));
        }
        throw new BadInput("minSigners", "needs trust, since the namespace names no certificates");
    }
}
