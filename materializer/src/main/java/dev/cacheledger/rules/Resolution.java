package dev.cacheledger.rules;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Status;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The answer to a lookup. */
public sealed interface Resolution {
    /**
     * What the lookup met on its way.
     *
     * @param entry the one under the key that was asked for
     * @param claims its claims, the best first
     * @param redirect its redirect, followed or not, or else the last that was withdrawn
     * @param via the keys that redirects led to, in order
     */
    record Trace(
            KeyId id,
            @Nullable Entry entry,
            List<RankedClaim> claims,
            @Nullable StoredRedirect redirect,
            List<KeyId> via) {}

    /** A winner, and the entry that it is in. It may have expired. */
    record Found(Trace trace, Entry source, RankedClaim winner) implements Resolution {}

    /** No claim can be served. */
    record Miss(Trace trace, Reason reason) implements Resolution {}

    Trace trace();

    default Status status() {
        return this instanceof Found found ? found.winner.expired() ? Status.STALE : Status.HIT : Status.MISS;
    }

    /** For documents and labels, in which a lookup that found a winner has no reason. */
    default Optional<Reason> missReason() {
        return this instanceof Miss miss ? Optional.of(miss.reason) : Optional.empty();
    }
}
