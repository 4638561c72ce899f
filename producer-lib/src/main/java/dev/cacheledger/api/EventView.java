package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An event and what it did. Fields that its type does not have are null.
 *
 * @param note a review's note, or an invalidation's reason
 * @param action what a lease event asked for; or {@code revoke} on a review, and {@code purge} on an invalidation
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record EventView(
        String type,
        Instant time,
        String actor,
        Outcome outcome,
        String eventId,
        @Nullable String run,
        @Nullable String scope,
        @Nullable Map<String, String> labels,
        @Nullable Set<String> verified,
        @Nullable KeyId id,
        @Nullable Map<String, String> parts,
        @Nullable Digest digest,
        @Nullable Map<String, String> attributes,
        @Nullable Mode mode,
        @Nullable Selector selector,
        @Nullable KeyId to,
        @Nullable String action,
        @Nullable String note) {}
