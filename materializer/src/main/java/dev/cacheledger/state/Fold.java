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
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Applies one partition's records to its tables, in order. What it writes depends on those records alone. Only one
 * thread may call it, while any number use its {@link #view}.
 */
public final class Fold {
    private static final byte[] NOTHING = {};

    private final Tables tables;
    private final int partition;
    private final int partitions;
    private final SelectorIndex selectors = new SelectorIndex();
    private final View view;
    private Cursor cursor;

    /** Takes up where {@code tables} left off. */
    public Fold(Tables tables, int partition, int partitions, long cacheBytes) {
        this.tables = tables;
        this.partition = partition;
        this.partitions = partitions;
        this.view = new View(tables, selectors, cacheBytes);
        this.cursor = view.cursor();
        try (Tables.Rows rows = tables.scan(Table.RULES)) {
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
     * Folds the next record.
     *
     * @return what its event did, or null if that event had already taken effect
     * @throws Undecodable after the record has been counted as skipped
     */
    public @Nullable HistoryRow apply(Decoder record, Instant appendTime) throws Undecodable {
        Event event;
        try {
            event = checkPartition(record.decode(), partition, partitions);
        } catch (Undecodable e) {
            synchronized (view.betweenEvents) {
                advance(cursor.afterSkipping(appendTime));
            }
            throw e;
        }
        synchronized (view.betweenEvents) {
            advance(cursor.after(appendTime));
            return applyOnce(event);
        }
    }

    private @Nullable HistoryRow applyOnce(Event event) {
        byte[] identity = Receipt.identityOf(event).toArray();
        if (tables.get(Table.RECEIPTS, identity) != null) {
            return null;
        }
        LoggedEvent logged =
                new LoggedEvent(cursor.records(), requireNonNullElse(event.importedTime(), cursor.time()), event);
        KeyId id = event.change().id();
        RuleResult result = switch (event.change().kind()) {
            case INVALIDATE -> id == null ? addSelector(logged) : applyToEntry(id, logged);
            case INSERT, REVIEWED, REDIRECT, LEASE, EVICT, SIGN -> applyToEntry(requireNonNull(id), logged);
        };
        tables.put(
                Table.TIMELINE,
                RowKeys.timeline(event.change().namespace(), Place.of(logged)),
                id == null ? NOTHING : id.bytes());
        Receipt receipt =
                new Receipt(result.outcome(), logged.time(), Receipt.changeHashOf(event.change()), result.leaseState());
        tables.put(Table.RECEIPTS, identity, receipt.toBytes());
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
        tables.put(Table.CURSOR, RowKeys.cursor(), cursor.toBytes());
    }

    private RuleResult addSelector(LoggedEvent logged) {
        tables.put(Table.RULES, RowKeys.selector(logged.sequence()), new HistoryRow(logged, Outcome.APPLIED).toBytes());
        selectors.add(logged);
        return new RuleResult(null, Outcome.APPLIED, null);
    }

    /** The entry is written last, so a reader that sees it also finds the history that it refers to. */
    private RuleResult applyToEntry(KeyId id, LoggedEvent logged) {
        Namespace namespace = logged.event().change().namespace();
        Entry stored = view.stored(namespace, id);
        Entry entry = stored;
        for (LoggedEvent selector : stored == null ? List.<LoggedEvent>of() : selectors.pending(stored)) {
            entry = record(id, entry, selector).entry();
        }
        RuleResult result = record(id, entry, logged);
        Entry next = result.entry();
        if (next != null) {
            Set<IndexTerm> added = IndexTerm.of(next);
            added.removeAll(IndexTerm.of(stored));
            added.forEach(term -> tables.put(Table.INDEX, RowKeys.index(namespace, term, id), NOTHING));
            byte[] bytes = EntryFormat.write(next);
            if (stored != null) {
                Past.note(tables, id, logged, bytes);
            }
            tables.put(Table.ENTRIES, RowKeys.entry(namespace, id), bytes);
            view.forget(id);
        }
        return result;
    }

    private RuleResult record(KeyId id, @Nullable Entry entry, LoggedEvent logged) {
        RuleResult result = Rules.apply(entry, logged);
        byte[] key = RowKeys.history(logged.event().change().namespace(), id, logged.sequence());
        tables.put(Table.HISTORY, key, new HistoryRow(logged, result.outcome()).toBytes());
        return result;
    }
}
