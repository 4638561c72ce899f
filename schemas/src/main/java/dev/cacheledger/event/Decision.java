package dev.cacheledger.event;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What one lookup was told.
 *
 * @param reader without its scope
 * @param result {@code hit}, {@code stale}, or the reason for a miss
 * @param served null unless a value was handed out
 * @param invalidatedBy for a miss, the actor that withdrew the claim
 * @param confinedTo for a miss, the other scope that has a claim
 */
@Internal
public record Decision(
        Author reader,
        String tool,
        KeyId id,
        String result,
        @Nullable Served served,
        @Nullable String invalidatedBy,
        @Nullable String confinedTo) {
    /**
     * The claim that was served.
     *
     * @param source the key that it is under, which after a redirect is not the one asked for
     * @param sent false if the reader only asked whether it is there
     */
    public record Served(
            KeyId source,
            Digest digest,
            long size,
            Author writer,
            Instant writtenAt,
            boolean sent,
            @Nullable Took took) {}

    /**
     * How long a value took to make.
     *
     * @param reported whether its tool said so; if not, this is the time from its writer's miss to the upload
     */
    public record Took(long millis, boolean reported) {}
}
