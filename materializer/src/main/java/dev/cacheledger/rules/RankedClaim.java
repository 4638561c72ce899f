package dev.cacheledger.rules;

import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * A claim as one reader sees it.
 *
 * @param loss why it is not served, or null for the winner
 * @param reviewed whether its value is approved under the key that was asked for
 */
public record RankedClaim(Claim claim, @Nullable Loss loss, boolean expired, boolean reviewed) {
    public boolean alert() {
        return claim.latest().verdict() == Verdict.INVESTIGATE && !reviewed;
    }

    /** Whether the reader would be served this claim, if it were the only one. */
    public boolean eligible() {
        return loss == null || loss.reason() == null;
    }
}
