package dev.cacheledger.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Many keys to look up at once. */
public record LookupsRequest(@Nullable List<KeyRequest> keys) {
    public static final int MAX_KEYS = 1000;
}
