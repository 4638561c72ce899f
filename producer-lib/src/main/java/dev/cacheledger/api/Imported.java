package dev.cacheledger.api;

import dev.cacheledger.model.Internal;

/** How many of the events that were sent were new. */
@Internal
public record Imported(int events) {}
