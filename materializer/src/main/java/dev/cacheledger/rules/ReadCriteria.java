package dev.cacheledger.rules;

import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one lookup asks for, and whom it trusts.
 *
 * @param trust null if it demands no signatures
 * @param at the time against which expiry is judged
 */
public record ReadCriteria(
        @Nullable String scope,
        Map<String, String> attributes,
        int minWriters,
        boolean reviewedOnly,
        @Nullable Trust trust,
        Instant at) {
    public ReadCriteria asking(Map<String, String> wanted) {
        return new ReadCriteria(scope, wanted, minWriters, reviewedOnly, trust, at);
    }

    /** A reader that asks for nothing in particular. */
    public static ReadCriteria plain(@Nullable String scope, Instant at) {
        return new ReadCriteria(scope, Map.of(), 1, false, null, at);
    }
}
