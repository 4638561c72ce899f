package dev.cacheledger.rules;

import dev.cacheledger.model.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * The result of one event on one entry.
 *
 * @param entry null while the key has nothing under it
 * @param leaseState after a lease event, the lease that was granted or that is in the way
 */
public record RuleResult(
        @Nullable Entry entry, Outcome outcome, @Nullable LeaseState leaseState) {
    RuleResult(@Nullable Entry entry, Outcome outcome) {
        this(entry, outcome, null);
    }
}
