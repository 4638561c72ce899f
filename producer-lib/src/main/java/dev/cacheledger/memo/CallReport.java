package dev.cacheledger.memo;

import dev.cacheledger.model.KeyId;
import java.time.Duration;

/**
 * Where one call's result came from, and where its time went. A bulk call makes one report for each key, each with the
 * whole time of the lookup and the computation that it shared.
 *
 * @param threw whether the computation ended in an exception
 * @param waiting the time spent on the lease, or on another thread's call
 * @param decode the time spent decrypting and decoding
 */
public record CallReport(
        String function,
        KeyId id,
        Source source,
        boolean threw,
        Duration lookup,
        Duration waiting,
        Duration compute,
        Duration decode) {
    /** Where a result came from. */
    public enum Source {
        /** The ledger, at once or after a wait. */
        HIT,
        /** Another thread's call, which was under way. */
        SHARED,
        /** Computed under the lease, to be saved. */
        COMPUTED,
        /** Computed in the background, to replace a result that was about to expire. */
        REFRESHED,
        /** Computed and not saved: another process still held the lease after the longest wait. */
        WAIT_OVER,
        /** Computed and not saved: the ledger did not answer. */
        UNREACHABLE,
        /** Computed and not saved: the ledger refused, as it does a token that may only read. */
        REFUSED
    }

    /** Whether this call was spared the computation. */
    public boolean hit() {
        return source == Source.HIT || source == Source.SHARED;
    }
}
