package dev.cacheledger.api;

import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Outcome;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a {@link LeaseRequest}.
 *
 * @param lease the fencing token, if it was granted
 * @param holder who has the lease, if anyone
 */
@Internal
public record LeaseView(
        KeyId id,
        Outcome outcome,
        @Nullable Long lease,
        @Nullable String holder,
        @Nullable Instant expiresAt) {}
