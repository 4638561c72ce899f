package dev.cacheledger.state;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Content;
import dev.cacheledger.event.Insert;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.rules.Rules;
import dev.cacheledger.rules.SelectorIndex;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads one partition's tables while they are being folded. Every entry that it gives has all selectors applied. */
public final class View {
    /** Held while a batch is written. */
    final Object betweenBatches = new Object();

    final KnownIds known;

    private final Tables tables;
    private final SelectorIndex selectors;
    private final EntryCache cache;

    View(Tables tables, SelectorIndex selectors, int partitions, long cacheBytes) {
        this.tables = tables;
        this.selectors = selectors;
        this.cache = new EntryCache(cacheBytes);
        this.known = new KnownIds(partitions, cursor());
    }

    /** Reads the whole history, after which new keys cost less. Any thread may call it, and none has to. */
    public void learnIds() {
        known.learn(tables, cursor());
    }

    public Cursor cursor() {
        byte[] bytes = tables.get(Table.CURSOR, RowKeys.cursor());
        return bytes == null ? Cursor.START : Cursor.fromBytes(bytes);
    }

    public @Nullable Receipt receipt(Bytes identity) {
        byte[] bytes = tables.get(Table.RECEIPTS, identity.toArray());
        return bytes == null ? null : Receipt.fromBytes(bytes);
    }

    public @Nullable Entry entry(Namespace namespace, KeyId id) {
        EntryCache.Slot slot = cache.get(id, () -> {
            byte[] bytes = known.lacks(id) ? null : tables.get(Table.ENTRIES, RowKeys.entry(namespace, id));
            return bytes == null ? null : load(namespace, bytes);
        });
        if (slot == null) {
            return null;
        }
        long latest = selectors.latest(namespace);
        EntryCache.Settled settled = slot.settled;
        if (!settled.entry().key().namespace().equals(namespace)) {
            return null;
        } else if (settled.through() >= latest) {
            return settled.entry();
        }
        Entry entry = settle(settled.entry());
        slot.settled = new EntryCache.Settled(entry, latest);
        return entry;
    }

    /** The entry as it stood at a time, folded again from its history. What has since been purged stays withdrawn. */
    public @Nullable Entry entryAt(Namespace namespace, KeyId id, Instant at) {
        Entry live = entry(namespace, id);
        if (live == null || !live.time().isAfter(at)) {
            return live;
        }
        Past past = new Past(tables, live.key(), at);
        history(namespace, id, past.start(), past::visit);
        return past.entry(selectors);
    }

    /** The content of the insert at {@code sequence} under a key. */
    public Content content(Namespace namespace, KeyId id, long sequence) {
        byte[] bytes = requireNonNull(tables.get(Table.HISTORY, RowKeys.history(namespace, id, sequence)));
        return ((Insert) row(bytes).logged().event().change()).content();
    }

    /** Visits a key's events after {@code sequence}, with the selectors that hit it, until the visitor says no more. */
    public void history(Namespace namespace, KeyId id, long sequence, Predicate<HistoryRow> visitor) {
        Entry stored = stored(namespace, id);
        List<LoggedEvent> pending = stored == null ? List.of() : selectors.pending(stored);
        // Later rows may be appearing, and would repeat the pending selectors.
        long last = stored == null ? Long.MAX_VALUE : stored.sequence();
        if (sequence < last) {
            try (Tables.Rows rows = tables.scan(
                    Table.HISTORY,
                    RowKeys.history(namespace, id, sequence + 1),
                    RowKeys.history(namespace, id, last))) {
                while (rows.hasNext()) {
                    if (!visitor.test(row(rows.next().value()))) {
                        return;
                    }
                }
            }
        }
        for (LoggedEvent selector : pending) {
            if (selector.sequence() > sequence && !visitor.test(new HistoryRow(selector, Outcome.APPLIED))) {
                return;
            }
        }
    }

    /** Visits a namespace's entries between two ids, or only those under {@code term}, until the visitor says no more. */
    public void entries(
            Namespace namespace, @Nullable IndexTerm term, KeyId first, KeyId last, Predicate<Entry> visitor) {
        try (Tables.Rows rows = term == null
                ? tables.scan(Table.ENTRIES, RowKeys.entry(namespace, first), RowKeys.entry(namespace, last))
                : tables.scan(
                        Table.INDEX, RowKeys.index(namespace, term, first), RowKeys.index(namespace, term, last))) {
            while (rows.hasNext()) {
                Tables.Row row = rows.next();
                Entry entry = term == null
                        ? withoutContent(namespace, row.value())
                        : stored(namespace, RowKeys.idIn(row.key()));
                if (entry != null && !visitor.test(settle(entry))) {
                    return;
                }
            }
        }
    }

    /** Visits a namespace's events between two places, until the visitor says no more. Returns whether it saw them all. */
    public boolean timeline(
            Namespace namespace, Place first, Place last, Direction direction, Predicate<HistoryRow> visitor) {
        byte[] low = RowKeys.timeline(namespace, first);
        byte[] high = RowKeys.timeline(namespace, last);
        if (Arrays.compareUnsigned(low, high) > 0) {
            return true;
        }
        try (Tables.Rows rows = tables.scan(Table.TIMELINE, low, high, direction)) {
            while (rows.hasNext()) {
                Tables.Row row = rows.next();
                long sequence = RowKeys.sequenceIn(row.key());
                byte[] event = row.value().length == 0
                        ? tables.get(Table.RULES, RowKeys.sequence(sequence))
                        : tables.get(Table.HISTORY, RowKeys.history(namespace, KeyId.of(row.value()), sequence));
                if (!visitor.test(row(requireNonNull(event)))) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Holds the fold up only for as long as it takes to open a scan of each table. */
    public Snapshot snapshot() {
        synchronized (betweenBatches) {
            return new Snapshot(tables, cursor());
        }
    }

    /** The first {@code limit} namespaces that have an entry. */
    public List<Namespace> namespaces(int limit) {
        return RowKeys.namespaces(tables, Table.ENTRIES, limit);
    }

    /** The entry as it was last written, past the cache, which scans would only churn. */
    private @Nullable Entry stored(Namespace namespace, KeyId id) {
        byte[] bytes = tables.get(Table.ENTRIES, RowKeys.entry(namespace, id));
        return bytes == null ? null : withoutContent(namespace, bytes);
    }

    void forget(KeyId id) {
        cache.forget(id);
    }

    /** An entry with no content at hand, since what it stores of one lacks the inline bytes. */
    static Entry withoutContent(Namespace namespace, byte[] bytes) {
        return EntryFormat.read(namespace, bytes).withWinnerContent(null);
    }

    HistoryRow row(byte[] bytes) {
        return InlineValues.attach(tables, HistoryRow.fromBytes(bytes));
    }

    private EntryCache.Slot load(Namespace namespace, byte[] bytes) {
        Entry entry = EntryFormat.read(namespace, bytes);
        Entry.WinnerContent winner = entry.winnerContent();
        if (winner == null) {
            return new EntryCache.Slot(entry, bytes.length);
        }
        Content whole = InlineValues.attach(tables, winner.sequence(), winner.content());
        return new EntryCache.Slot(
                entry.withWinnerContent(new Entry.WinnerContent(winner.sequence(), whole)),
                bytes.length + (whole.inline() == null ? 0 : (int) whole.size()));
    }

    private Entry settle(Entry stored) {
        Entry entry = stored;
        for (LoggedEvent selector : selectors.pending(stored)) {
            entry = requireNonNull(Rules.apply(entry, selector).entry());
        }
        return entry;
    }
}
