package dev.cacheledger.state;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.Invalidations;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.rules.Rules;
import dev.cacheledger.rules.SelectorIndex;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One read of a key's past. It folds the history from the last checkpoint before that time, so its cost does not depend
 * on the history's length.
 */
final class Past {
    private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

    private final Tables tables;
    private final Key key;
    private final Instant at;
    private @Nullable Entry entry;

    Past(Tables tables, Key key, Instant at) {
        this.tables = tables;
        this.key = key;
        this.at = at;
        byte[] first = RowKeys.checkpoint(key.namespace(), key.id(), new Place(Instant.EPOCH, 0));
        byte[] last = RowKeys.checkpoint(key.namespace(), key.id(), new Place(at, Long.MAX_VALUE));
        try (Tables.Rows rows = tables.scan(Table.PAST, first, last, Direction.BACKWARD)) {
            this.entry = rows.hasNext()
                    ? View.withoutContent(key.namespace(), rows.next().value())
                    : null;
        }
    }

    /** Stores what later reads will need of an event, which has left its key with the entry {@code after}. */
    static void note(Batch batch, KeyId id, LoggedEvent logged, byte[] after) {
        Change change = logged.event().change();
        if (isCheckpoint(logged.sequence())) {
            batch.put(Table.PAST, RowKeys.checkpoint(change.namespace(), id, Place.of(logged)), after);
        }
        if (change instanceof Invalidate invalidate && invalidate.purge()) {
            byte[] purge = new HistoryRow(logged, Outcome.APPLIED).toBytes();
            batch.put(Table.PAST, RowKeys.purge(change.namespace(), id, logged.sequence()), purge);
        }
    }

    /** The sequence after which to {@link #visit} the history. */
    long start() {
        return entry == null ? 0 : entry.sequence();
    }

    /** Reads on to the next checkpoint, since an imported event can be dated later than those that follow it. */
    boolean visit(HistoryRow row) {
        LoggedEvent logged = row.logged();
        if (logged.time().isAfter(at)) {
            return !isCheckpoint(logged.sequence());
        }
        entry = Rules.apply(entry, logged).entry();
        return true;
    }

    /** The result, in which what has since been purged stays withdrawn. */
    @Nullable
    Entry entry(SelectorIndex selectors) {
        Entry past = entry;
        if (past == null) {
            return null;
        }
        for (LoggedEvent purge : selectors.purges(past)) {
            past = Invalidations.applyLaterPurge(past, purge);
        }
        byte[] first = RowKeys.purge(key.namespace(), key.id(), 0);
        try (Tables.Rows purges =
                tables.scan(Table.PAST, first, RowKeys.purge(key.namespace(), key.id(), Long.MAX_VALUE))) {
            while (purges.hasNext() && past.claims().stream().anyMatch(Claim::stands)) {
                past = Invalidations.applyLaterPurge(
                        past, HistoryRow.fromBytes(purges.next().value()).logged());
            }
        }
        return past;
    }

    /** True of one sequence in 64, scattered so that keys which take turns all get their share. */
    private static boolean isCheckpoint(long sequence) {
        return Long.numberOfLeadingZeros(sequence * GOLDEN_RATIO) >= 6;
    }
}
