package dev.cacheledger.api;

import java.util.List;

/**
 * What an invalidation would withdraw.
 *
 * @param matched how many keys it would hit
 * @param claims how many claims under them
 * @param complete false if counting was cut short, so that both numbers are lower bounds
 * @param readers the first of those who were served what the selector matches
 */
public record Preview(
        long matched,
        long claims,
        boolean complete,
        List<EntryView> sample,
        List<ReaderView> readers,
        boolean moreReaders) {}
