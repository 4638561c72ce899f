package dev.cacheledger.rules;

import dev.cacheledger.model.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * The result of one event on one entry.
 *
 * @param entry null while nothing has ever been written under the key
 * @param hold after a lease event, the lease that was granted or that is in the way
 */
public record Applied(
        @Nullable Entry entry, Outcome outcome, @Nullable Hold hold) {
    Applied(@Nullable Entry entry, Outcome outcome) {
        this(entry, outcome, null);
    }
}
