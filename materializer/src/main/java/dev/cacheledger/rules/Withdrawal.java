package dev.cacheledger.rules;

import org.jspecify.annotations.Nullable;

/** The end of a claim or a redirect. */
public record Withdrawal(Stamp by, Cause cause, @Nullable String reason) {
    /** What ended it. */
    public enum Cause {
        INVALIDATED,
        PURGED,
        EVICTED
    }
}
