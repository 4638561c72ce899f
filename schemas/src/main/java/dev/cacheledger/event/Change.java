package dev.cacheledger.event;

import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Words;
import org.jspecify.annotations.Nullable;

/** What an event asks for. */
public sealed interface Change permits Insert, Invalidate, Reviewed, Redirect, Lease, Evict, Sign {
    /** Code that treats changes differently uses a switch expression on this, so that a new kind fails to compile there. */
    @Internal
    enum Kind {
        INSERT,
        INVALIDATE,
        REVIEWED,
        REDIRECT,
        LEASE,
        EVICT,
        SIGN
    }

    @Internal
    Kind kind();

    Namespace namespace();

    /** The one key that this concerns, or null for a selector that goes to every partition. */
    @Nullable
    KeyId id();

    /** The event's name in histories and logs. It is hashed into receipts, so it is part of the format. */
    default String type() {
        return Words.of(kind());
    }
}
