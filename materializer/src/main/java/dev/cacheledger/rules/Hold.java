package dev.cacheledger.rules;

import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The last lease granted on a key, for one scope and set of attributes. It outlives its expiry, because a late
 * holder's insert is fenced only once the lease has passed to another.
 */
public record Hold(Stamp stamp, Map<String, String> attributes, long token, Instant expiresAt, State state) {
    /** What has become of the lease, its expiry aside. */
    public enum State {
        OPEN,
        RELEASED,
        /** An invalidation matched the key after the grant. */
        BROKEN
    }

    public @Nullable String scope() {
        return stamp.author().scope();
    }

    public boolean heldAt(Instant time) {
        return state == State.OPEN && time.isBefore(expiresAt);
    }

    Hold in(State next) {
        return new Hold(stamp, attributes, token, expiresAt, next);
    }
}
