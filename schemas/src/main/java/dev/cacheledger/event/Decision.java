package dev.cacheledger.event;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What one lookup was told.
 *
 * @param result {@code hit}, {@code stale}, or the reason for a miss
 * @param served null unless a value was handed out
 */
@Internal
public record Decision(
        String actor,
        @Nullable String run,
        String tool,
        KeyId id,
        String result,
        @Nullable Served served) {
    /**
     * The claim that was served.
     *
     * @param source the key that it is under, which after a redirect is not the one asked for
     */
    public record Served(KeyId source, Digest digest, long size, Author writer, Instant writtenAt) {}
}
