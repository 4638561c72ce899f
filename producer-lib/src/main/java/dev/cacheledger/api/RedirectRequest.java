package dev.cacheledger.api;

import dev.cacheledger.model.Internal;
import org.jspecify.annotations.Nullable;

/** A key, and the key to serve in its place. */
@Internal
public record RedirectRequest(
        @Nullable KeyRequest from, @Nullable KeyRequest to) {}
