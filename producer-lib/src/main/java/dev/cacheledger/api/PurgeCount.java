package dev.cacheledger.api;

import dev.cacheledger.model.Internal;

/**
 * How much a purge would destroy.
 *
 * @param values the inserts that it matches, whether or not their claims still stand
 * @param complete false if counting was cut short
 */
@Internal
public record PurgeCount(long values, boolean complete) {}
