package dev.cacheledger.state;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Event;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.rules.RuleResult;
import dev.cacheledger.rules.Rules;
import dev.cacheledger.rules.SelectorIndex;
import dev.cacheledger.wire.Undecodable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Applies one partition's records to its tables, in order. What it writes depends on those records alone. Only one
 * thread may call it, while any number use its {@link #view}.
 */
public final class Fold {
    private static final byte[] NOTHING = {};

    private final Batch batch;
    private final int partition;
    private final int partitions;
    private final SelectorIndex selectors = new SelectorIndex();
    private final View view;
    private final List<KeyId> changed = new ArrayList<>();
    private Cursor cursor;

    /** Takes up where the tables of {@code batch} left off. */
    public Fold(Batch batch, int partition, int partitions, long cacheBytes) {
        this.batch = batch;
        this.partition = partition;
        this.partitions = partitions;
        this.view = new View(batch.tables(), selectors, partitions, cacheBytes);
        this.cursor = view.cursor();
        try (Tables.Rows rows = batch.tables().scan(Table.RULES)) {
            rows.forEachRemaining(
                    row -> selectors.add(HistoryRow.fromBytes(row.value()).logged()));
        }
    }

    public View view() {
        return view;
    }

    /** Gives a record's event, or says why it has none. */
    public interface Decoder {
        Event decode() throws Undecodable;
    }

    /**
     * Folds the next record. The view shows it after the next {@link #commit} at the latest.
     *
     * @return what its event did, or null if that event had already taken effect
     * @throws Undecodable after the record has been counted as skipped
     */
    public @Nullable HistoryRow apply(Decoder record, Instant appendTime) throws Undecodable {
        Event event;
        try {
            event = checkPartition(record.decode(), partition, partitions);
        } catch (Undecodable e) {
            advance(cursor.afterSkipping(appendTime));
            throw e;
        }
        advance(cursor.after(appendTime));
        return applyOnce(event);
    }

    /** Writes the batch. */
    public void commit() {
        synchronized (view.betweenBatches) {
            batch.commit();
        }
        changed.forEach(view::forget);
        changed.clear();
    }

    private @Nullable HistoryRow applyOnce(Event event) {
        byte[] identity = Receipt.identityOf(event).toArray();
        KeyId id = event.change().id();
        if ((id == null || !view.known.lacks(id)) && batch.get(Table.RECEIPTS, identity) != null) {
            return null;
        }
        LoggedEvent logged =
                new LoggedEvent(cursor.records(), requireNonNullElse(event.importedTime(), cursor.time()), event);
        RuleResult result = switch (event.change().kind()) {
            case INVALIDATE -> id == null ? addSelector(logged) : applyToEntry(id, logged);
            case INSERT, REVIEWED, REDIRECT, LEASE, EVICT, SIGN -> applyToEntry(requireNonNull(id), logged);
        };
        batch.put(
                Table.TIMELINE,
                RowKeys.timeline(event.change().namespace(), Place.of(logged)),
                id == null ? NOTHING : id.bytes());
        Receipt receipt =
                new Receipt(result.outcome(), logged.time(), Receipt.changeHashOf(event.change()), result.leaseState());
        batch.put(Table.RECEIPTS, identity, receipt.toBytes());
        if (id == null) {
            // Readers apply a selector as soon as it is in the index, so all that precedes it must be in the tables.
            commit();
            selectors.add(logged);
        }
        return new HistoryRow(logged, result.outcome());
    }

    /** Returns the event, if it is in its key's partition. */
    public static Event checkPartition(Event event, int partition, int partitions) throws Undecodable {
        KeyId id = event.change().id();
        if (id != null && id.partition(partitions) != partition) {
            throw new Undecodable("the key " + id + " belongs in partition " + id.partition(partitions)
                    + "; produce with its id as the record key, and the murmur2 partitioner");
        }
        return event;
    }

    private void advance(Cursor next) {
        cursor = next;
        batch.put(Table.CURSOR, RowKeys.cursor(), cursor.toBytes());
    }

    private RuleResult addSelector(LoggedEvent logged) {
        batch.put(Table.RULES, RowKeys.sequence(logged.sequence()), new HistoryRow(logged, Outcome.APPLIED).toBytes());
        return new RuleResult(null, Outcome.APPLIED, null);
    }

    private RuleResult applyToEntry(KeyId id, LoggedEvent logged) {
        Namespace namespace = logged.event().change().namespace();
        byte[] entryKey = RowKeys.entry(namespace, id);
        byte[] before = view.known.lacks(id) ? null : batch.get(Table.ENTRIES, entryKey);
        view.known.add(id);
        Entry stored = before == null ? null : EntryFormat.read(namespace, before);
        Entry entry = stored;
        for (LoggedEvent selector : stored == null ? List.<LoggedEvent>of() : selectors.pending(stored)) {
            entry = record(id, entry, selector).entry();
        }
        RuleResult result = record(id, entry, logged);
        Entry next = result.entry();
        if (next != null) {
            Set<IndexTerm> added = IndexTerm.of(next);
            added.removeAll(IndexTerm.of(stored));
            added.forEach(term -> batch.put(Table.INDEX, RowKeys.index(namespace, term, id), NOTHING));
            byte[] bytes = EntryFormat.write(next);
            if (stored != null) {
                Past.note(batch, id, logged, bytes);
            }
            batch.put(Table.ENTRIES, entryKey, bytes);
            changed.add(id);
        }
        return result;
    }

    private RuleResult record(KeyId id, @Nullable Entry entry, LoggedEvent logged) {
        RuleResult result = Rules.apply(entry, logged);
        byte[] key = RowKeys.history(logged.event().change().namespace(), id, logged.sequence());
        batch.put(
                Table.HISTORY,
                key,
                new HistoryRow(InlineValues.detach(batch, entry, logged), result.outcome()).toBytes());
        return result;
    }
}
