package dev.cacheledger.rules;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Status;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a lookup.
 *
 * @param entry the one under the key that was asked for
 * @param claims its claims, the best first
 * @param redirect its redirect, followed or not, or else the last that was withdrawn
 * @param via the keys that redirects led to, in order
 * @param source the entry that the winner is in
 */
public record Resolution(
        KeyId id,
        @Nullable Entry entry,
        List<RankedClaim> claims,
        @Nullable StoredRedirect redirect,
        List<KeyId> via,
        @Nullable Entry source,
        @Nullable RankedClaim winner,
        @Nullable Reason reason) {
    /** As if another claim of the same entry had won. */
    public Resolution withWinner(RankedClaim other) {
        return new Resolution(id, entry, claims, redirect, via, source, other, null);
    }

    public Status status() {
        return winner == null ? Status.MISS : winner.expired() ? Status.STALE : Status.HIT;
    }
}
