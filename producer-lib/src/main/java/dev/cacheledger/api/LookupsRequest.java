package dev.cacheledger.api;

import dev.cacheledger.model.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Many keys to look up at once. */
@Internal
public record LookupsRequest(@Nullable List<KeyRequest> keys) {
    public static final int MAX_KEYS = 1000;
}
