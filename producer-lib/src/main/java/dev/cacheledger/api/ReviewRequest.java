package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyRef;
import org.jspecify.annotations.Nullable;

/** An approval, or its revocation. Without a digest it concerns the winner's value. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@Internal
public record ReviewRequest(
        @Nullable KeyRef id,
        @Nullable Digest digest,
        @Nullable String note,
        boolean revoke) {}
