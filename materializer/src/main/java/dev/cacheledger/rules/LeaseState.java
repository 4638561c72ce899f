package dev.cacheledger.rules;

import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The last lease granted on a key, for one scope and set of attributes. It outlives its expiry, because a late
 * holder's insert is fenced only once the lease has passed to another.
 */
public record LeaseState(Stamp stamp, Map<String, String> attributes, long token, Instant expiresAt, Phase phase) {
    /** What has become of the lease, its expiry aside. */
    public enum Phase {
        OPEN,
        RELEASED,
        /** An invalidation matched the key after the grant. */
        BROKEN
    }

    public @Nullable String scope() {
        return stamp.author().scope();
    }

    public boolean heldAt(Instant time) {
        return phase == Phase.OPEN && time.isBefore(expiresAt);
    }

    LeaseState in(Phase next) {
        return new LeaseState(stamp, attributes, token, expiresAt, next);
    }
}
