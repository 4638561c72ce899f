package dev.cacheledger.state;

import dev.cacheledger.event.Content;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.rules.SelectorIndex;
import org.jspecify.annotations.Nullable;

/** One partition's tables while they are being folded. It answers point reads itself, and gives a {@link View} for the rest. */
public final class LiveView implements PointReads {
    final KnownIds known;

    private final Tables tables;
    private final EntryCache cache;

    /** Replaced, and never emptied, when selectors are forgotten. A reader takes it before it reads an entry. */
    private volatile SelectorIndex selectors;

    LiveView(Tables tables, int partitions, long cacheBytes) {
        this.tables = tables;
        this.cache = new EntryCache(cacheBytes);
        this.known = new KnownIds(partitions, Cursor.read(tables));
        this.selectors = readSelectors(tables);
    }

    /** Reads the whole history, after which new keys cost less. Any thread may call it, and none has to. */
    public void learnIds() {
        known.learn(tables, cursor());
    }

    /** The tables as they are now. The caller must close it. */
    public synchronized View freeze() {
        return new View(tables.freeze(), selectors);
    }

    /** The same, for a long reading: {@code eachRow} runs before each row is read, and may throw to stop it. */
    public synchronized View freeze(Runnable eachRow) {
        return new View(new StoppableTables(tables.freeze(), eachRow), selectors);
    }

    @Override
    public Cursor cursor() {
        return Cursor.read(tables);
    }

    @Override
    public @Nullable Receipt receipt(Bytes identity) {
        return Receipt.read(tables, identity);
    }

    @Override
    public @Nullable Content content(Namespace namespace, KeyId id, long sequence) {
        return InlineValues.content(tables, namespace, id, sequence);
    }

    @Override
    public @Nullable Entry entry(Namespace namespace, KeyId id) {
        SelectorIndex index = selectors;
        EntryCache.Slot slot = cache.get(id, () -> {
            byte[] bytes = known.lacks(id) ? null : tables.get(Table.ENTRIES, RowKeys.entry(namespace, id));
            return bytes == null ? null : load(namespace, bytes);
        });
        if (slot == null) {
            return null;
        }
        long latest = index.latest(namespace);
        EntryCache.Settled settled = slot.settled;
        if (!settled.entry().key().namespace().equals(namespace)) {
            return null;
        } else if (settled.through() >= latest) {
            return settled.entry();
        }
        Entry entry = index.settle(settled.entry());
        slot.settled = new EntryCache.Settled(entry, latest);
        return entry;
    }

    SelectorIndex selectors() {
        return selectors;
    }

    /** Nothing is frozen between the commit of a selector and its arrival in the index. */
    synchronized void addSelector(LoggedEvent logged, Runnable commit) {
        commit.run();
        selectors.add(logged);
    }

    synchronized void reloadSelectors() {
        selectors = readSelectors(tables);
    }

    void evict(KeyId id) {
        cache.forget(id);
    }

    private static SelectorIndex readSelectors(Tables tables) {
        SelectorIndex index = new SelectorIndex();
        View.rangeSelectors(tables).forEach(index::add);
        return index;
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
}
