package dev.cacheledger.api;

import dev.cacheledger.model.Internal;

/**
 * A quick count of what an invalidation would hit.
 *
 * @param matched the keys with a standing claim or redirect that it would withdraw
 * @param claims the standing claims that it would withdraw
 * @param withdrawn the claims that it would withdraw if they still stood
 * @param complete false if counting was cut short, so that the numbers are lower bounds
 */
@Internal
public record Matches(long matched, long claims, long withdrawn, boolean complete) {}
