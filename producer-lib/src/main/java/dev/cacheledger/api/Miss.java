package dev.cacheledger.api;

import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Status;
import org.jspecify.annotations.Nullable;

/** Why a value was not served. A stale one has no {@code reason}. */
@Internal
public record Miss(KeyId id, Status status, @Nullable Reason reason) {}
