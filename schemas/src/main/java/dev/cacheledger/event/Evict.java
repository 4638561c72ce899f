package dev.cacheledger.event;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import java.time.Instant;

/**
 * Records that a value's blobs were found gone or damaged.
 *
 * @param writtenAt when the claim that lost them was last written; a write since then brought them back
 */
@Internal
public record Evict(Namespace namespace, KeyId id, Digest digest, Instant writtenAt) implements Change {
    public Evict {
        writtenAt = Times.checkTime("writtenAt", writtenAt);
    }

    @Internal
    @Override
    public Kind kind() {
        return Kind.EVICT;
    }
}
