package dev.cacheledger.api;

import org.jspecify.annotations.Nullable;

/** A key, and the key to serve in its place. */
public record RedirectRequest(
        @Nullable KeyRequest from, @Nullable KeyRequest to) {}
