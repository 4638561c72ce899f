package dev.cacheledger.ledger;

import dev.cacheledger.event.Author;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Status;
import dev.cacheledger.rules.ReadCriteria;
import dev.cacheledger.rules.Resolution;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A lookup. Make one with {@link #of}.
 *
 * @param protocol the route family that it came by, for the access trail
 * @param tool the key's {@code tool} part, if the lookup gave one
 */
public record LookupRequest(
        Namespace namespace,
        KeyId id,
        Author author,
        String protocol,
        ReadCriteria criteria,
        Set<Option> options,
        @Nullable String tool) {
    /** What a lookup does besides reading the latest state for a live claim. */
    public enum Option {
        /** Reads the state as it was at the criteria's time. */
        PAST,
        ALLOW_STALE,
        /** The reader only asks whether the value is there. */
        PROBE
    }

    public static LookupRequest of(
            Namespace namespace, KeyId id, Author author, String protocol, ReadCriteria criteria, Option... options) {
        return new LookupRequest(namespace, id, author, protocol, criteria, Set.of(options), null);
    }

    /** This lookup, counted under the tool of the key that {@code ref} spells out. */
    public LookupRequest about(KeyRef ref) {
        return ref instanceof Key key
                ? new LookupRequest(
                        namespace,
                        id,
                        author,
                        protocol,
                        criteria,
                        options,
                        key.parts().get("tool"))
                : this;
    }

    boolean accepts(Resolution resolution) {
        return resolution.status() == Status.HIT
                || (resolution.status() == Status.STALE && options.contains(Option.ALLOW_STALE));
    }
}
