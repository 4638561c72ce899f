package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyRef;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A countersignature, with the statement that it signs. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@Internal
public record SignRequest(
        @Nullable KeyRef id,
        @Nullable Digest digest,
        @Nullable Map<String, String> attributes,
        @Nullable Instant expiresAt,
        @Nullable Bytes signature) {}
