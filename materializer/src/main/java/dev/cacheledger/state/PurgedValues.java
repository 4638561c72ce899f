package dev.cacheledger.state;

import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.rules.Purges;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongConsumer;

/**
 * Finds the inline values that purges have reached. Bytes stay for as long as a standing claim shares them.
 *
 * @param after the sequence up to which that has been done before
 */
record PurgedValues(View view, long after) {

    /** Gives the sequences under which they are stored. */
    void forEach(LongConsumer visitor) {
        Purges purges = view.purgesAfter(after);
        if (purges.isEmpty()) {
            return;
        }
        try (KeyWalk walk = new KeyWalk(view.tables(), null)) {
            for (KeyPlace key = walk.nextKey(); key != null; key = walk.nextKey()) {
                Set<Long> needed = null;
                for (Row row = walk.nextRow(); row != null; row = walk.nextRow()) {
                    LoggedEvent logged = HistoryRow.fromBytes(row.value()).logged();
                    OptionalLong holder = purges.reach(logged)
                            ? InlineValues.holder(view.tables(), logged.sequence())
                            : OptionalLong.empty();
                    if (holder.isPresent()) {
                        needed = needed == null ? needed(key) : needed;
                        if (!needed.contains(holder.getAsLong())) {
                            visitor.accept(holder.getAsLong());
                        }
                    }
                }
            }
        }
    }

    private Set<Long> needed(KeyPlace key) {
        Set<Long> holders = new HashSet<>();
        Entry entry = view.entry(key.namespace(), key.id());
        for (Claim claim : entry == null ? List.<Claim>of() : entry.claims()) {
            if (claim.stands()) {
                InlineValues.holder(view.tables(), claim.latest().sequence()).ifPresent(holders::add);
            }
        }
        return holders;
    }
}
