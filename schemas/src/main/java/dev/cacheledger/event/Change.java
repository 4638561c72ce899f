package dev.cacheledger.event;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What an event asks for. */
public sealed interface Change permits Insert, Invalidate, Reviewed, Redirect, Lease, Evict, Sign {
    Namespace namespace();

    /** The one key that this concerns, or null for a selector that goes to every partition. */
    @Nullable
    KeyId id();

    /** The event's name in histories and logs. */
    default String type() {
        return getClass().getSimpleName().toLowerCase(Locale.ROOT);
    }
}
