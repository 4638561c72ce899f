package dev.cacheledger.state;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Lease;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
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

    private final TableReader tables;
    private final Key key;
    private final Instant at;
    private @Nullable Entry entry;

    Past(TableReader tables, Key key, Instant at) {
        this.tables = tables;
        this.key = key;
        this.at = at;
        byte[] first = RowKeys.checkpoint(key.namespace(), key.id(), new Place(Instant.EPOCH, 0));
        byte[] last = RowKeys.checkpoint(key.namespace(), key.id(), new Place(at, Long.MAX_VALUE));
        try (Rows rows = tables.scan(Table.PAST, first, last, Direction.BACKWARD)) {
            this.entry = rows.hasNext()
                    ? View.withoutContent(key.namespace(), rows.next().value())
                    : base(tables, key.namespace(), key.id());
        }
    }

    /** The entry as the events that have been cut from its history left it, if any have. */
    static @Nullable Entry base(TableReader tables, Namespace namespace, KeyId id) {
        byte[] bytes = tables.get(Table.PAST, RowKeys.base(namespace, id));
        return bytes == null ? null : View.withoutContent(namespace, bytes);
    }

    /** Stores what later reads will need of an event, which has left its key with the entry {@code after}. */
    static void note(Batch batch, KeyId id, LoggedEvent logged, byte[] after) {
        Change change = logged.event().change();
        if (isCheckpoint(logged.sequence())) {
            save(batch, id, logged, after);
        }
        if (change instanceof Invalidate invalidate && invalidate.purge()) {
            byte[] purge = new HistoryRow(logged, Outcome.APPLIED).toBytes();
            batch.put(Table.PAST, RowKeys.purge(change.namespace(), id, logged.sequence()), purge);
        }
    }

    /** Saves the entry after an event. One whose result the history alone would not give must have this done. */
    static void save(Batch batch, KeyId id, LoggedEvent logged, byte[] after) {
        batch.put(Table.PAST, RowKeys.checkpoint(logged.event().change().namespace(), id, Place.of(logged)), after);
    }

    /** Deletes what was stored for an event, and returns the entry that was saved after it, if one was. */
    static @Nullable Entry remove(Batch batch, KeyId id, LoggedEvent logged) {
        Change change = logged.event().change();
        if (change instanceof Invalidate invalidate && invalidate.purge()) {
            batch.delete(Table.PAST, RowKeys.purge(change.namespace(), id, logged.sequence()));
        }
        byte[] key = RowKeys.checkpoint(change.namespace(), id, Place.of(logged));
        byte[] saved = isCheckpoint(logged.sequence()) || change instanceof Lease ? batch.get(Table.PAST, key) : null;
        if (saved == null) {
            return null;
        }
        batch.delete(Table.PAST, key);
        return View.withoutContent(change.namespace(), saved);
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
        try (Rows purges = tables.scan(Table.PAST, first, RowKeys.purge(key.namespace(), key.id(), Long.MAX_VALUE))) {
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
