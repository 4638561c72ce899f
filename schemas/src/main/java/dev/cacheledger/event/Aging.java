package dev.cacheledger.event;

import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Times;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A claim's life.
 *
 * @param ttl counted from the time of the event
 * @param createdAt when the writer says that the value was made; shown, but never selected by
 * @param expiresAt a fixed expiry, which overrides {@code ttl}
 */
public record Aging(
        @Nullable Duration ttl,
        @Nullable Instant createdAt,
        @Nullable Instant expiresAt) {
    public static final Aging FOREVER = new Aging(null, null, null);

    public Aging {
        ttl = ttl == null ? null : Times.checkTtl("ttl", ttl);
        createdAt = createdAt == null ? null : Times.checkTime("createdAt", createdAt);
        expiresAt = expiresAt == null ? null : Times.checkTime("expiresAt", expiresAt);
    }

    public static Aging of(@Nullable Duration ttl) {
        return new Aging(ttl, null, null);
    }

    /** When a claim written at {@code time} expires, or null for never. */
    @Internal
    public @Nullable Instant expiry(Instant time) {
        return expiresAt != null || ttl == null ? expiresAt : time.plus(ttl);
    }
}
