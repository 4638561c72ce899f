package dev.cacheledger.ledger;

import dev.cacheledger.event.Author;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Status;
import dev.cacheledger.rules.ReadCriteria;
import dev.cacheledger.rules.Resolution;
import org.jspecify.annotations.Nullable;

/**
 * A lookup.
 *
 * @param protocol the route family that it came by, for the record
 * @param tool the key's {@code tool} part, if the lookup gave one
 * @param asOf whether to read the state of the reader's time, rather than the latest
 */
public record LookupRequest(
        Namespace namespace,
        KeyId id,
        Author author,
        String protocol,
        ReadCriteria reader,
        boolean asOf,
        boolean allowStale,
        @Nullable String tool) {
    public LookupRequest(
            Namespace namespace,
            KeyId id,
            Author author,
            String protocol,
            ReadCriteria reader,
            boolean asOf,
            boolean allowStale) {
        this(namespace, id, author, protocol, reader, asOf, allowStale, null);
    }

    /** This question, counted under the tool of the key that {@code ref} spells out. */
    public LookupRequest about(KeyRef ref) {
        return ref instanceof Key key
                ? new LookupRequest(
                        namespace,
                        id,
                        author,
                        protocol,
                        reader,
                        asOf,
                        allowStale,
                        key.parts().get("tool"))
                : this;
    }

    /** The lookup of a build tool, which has no options. */
    public static LookupRequest plain(Key key, Author author, String protocol, NamespaceSettings settings) {
        return new LookupRequest(key.namespace(), key.id(), author, protocol, settings.reader(author), false, false);
    }

    public LookupRequest allowingStale() {
        return new LookupRequest(namespace, id, author, protocol, reader, asOf, true, tool);
    }

    boolean accepts(Resolution resolution) {
        return resolution.status() == Status.HIT || (allowStale && resolution.status() == Status.STALE);
    }
}
