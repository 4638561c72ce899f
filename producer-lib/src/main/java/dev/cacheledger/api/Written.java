package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Outcome;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a write did.
 *
 * @param id the key, unless the write was a range selector
 * @param digest the value that was inserted or reviewed
 * @param to where a redirect points, after flattening
 * @param time when it took effect
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Written(
        @Nullable KeyId id,
        Outcome outcome,
        @Nullable Digest digest,
        @Nullable KeyId to,
        @Nullable Instant time) {}
