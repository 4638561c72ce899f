package dev.cacheledger.state;

import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.event.Insert;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Limits;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.rules.Rules;
import dev.cacheledger.rules.SelectorIndex;
import dev.cacheledger.trust.MerkleTree;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Applies one housekeeping record. It scans the tables, so no earlier record may be waiting in the batch. */
final class Housekeeper {

    /** How many of a key's events one record can reach. A longer history takes several. */
    static final int ROWS_PER_KEY = 2000;

    private final Batch batch;
    private final Tables tables;
    private final SelectorIndex selectors;
    private final Cursor cursor;
    private final Consumer<KeyId> changed;
    private Horizon horizon;

    /** {@code changed} is told of each key whose entry is rewritten or dropped. */
    Housekeeper(Batch batch, SelectorIndex selectors, Cursor cursor, Consumer<KeyId> changed) {
        this.batch = batch;
        this.tables = batch.tables();
        this.selectors = selectors;
        this.cursor = cursor;
        this.changed = changed;
        this.horizon = cursor.horizon();
    }

    /** Returns the horizon afterwards. */
    Horizon apply(Housekeeping step) {
        if (step instanceof Housekeeping.Used used) {
            // Looking for each entry would hold up every reader. The next sweep removes the use of one that has gone.
            byte[] now = new Packer().time(cursor.time()).toArray();
            used.ids().forEach(id -> batch.put(Table.USES, RowKeys.entry(used.namespace(), id), now));
            return horizon.used(cursor.time());
        } else if (step instanceof Housekeeping.Advance advance) {
            return horizon.advanced(advance, cursor);
        } else if (step instanceof Housekeeping.Forget forget) {
            forget.ids().forEach(id -> forget(new EntryWriter(batch, forget.namespace(), id)));
            return horizon;
        } else if (step instanceof Housekeeping.Erase erase) {
            erase.values().forEach(sequence -> batch.delete(Table.VALUES, RowKeys.sequence(sequence)));
            erase.receipts().forEach(identity -> batch.delete(Table.RECEIPTS, identity.toArray()));
            return horizon;
        } else if (step instanceof Housekeeping.Finish finish) {
            dropSelectors(finish);
            HashTiles.forget(batch, Math.min(horizon.sealed().sequence(), cursor.records() - MerkleTree.KEPT_LEAVES));
            return horizon.finished(finish, cursor.time());
        }
        return step instanceof Housekeeping.Unwatched ? horizon.unwatched() : horizon.requested();
    }

    /** The time in a row of the uses, or the epoch if there is none. */
    static Instant useIn(byte @Nullable [] row) {
        return row == null ? Instant.EPOCH : new Unpacker(row).time();
    }

    /** The entry is settled whatever else happens, since the selectors that hit it are about to go. */
    private void forget(EntryWriter key) {
        Entry stored = key.read();
        List<LoggedEvent> old = new ArrayList<>();
        boolean whole = readOld(key, old);
        for (LoggedEvent selector : stored == null ? List.<LoggedEvent>of() : selectors.pending(stored)) {
            whole = whole && horizon.passed(selector.sequence(), selector.time()) && old.add(selector);
        }
        Entry entry = key.settle(stored, selectors);
        byte[] usesKey = RowKeys.entry(key.namespace(), key.id());
        byte[] used = tables.get(Table.USES, usesKey);
        if (whole && (entry == null || horizon.drops(entry, useIn(used), cursor.time()))) {
            drop(key, old, stored);
            if (used != null) {
                batch.delete(Table.USES, usesKey);
            }
        } else {
            if (entry != null && !entry.equals(stored)) {
                key.replace(stored, entry);
            }
            cut(key, old);
        }
        changed.accept(key.id());
    }

    /** Reads the start of a history for as long as it is behind the horizon, and returns whether that was all of it. */
    private boolean readOld(EntryWriter key, List<LoggedEvent> old) {
        try (Rows rows = tables.scan(
                Table.HISTORY,
                RowKeys.history(key.namespace(), key.id(), 0),
                RowKeys.history(key.namespace(), key.id(), Long.MAX_VALUE))) {
            while (rows.hasNext()) {
                LoggedEvent logged = HistoryRow.fromBytes(rows.next().value()).logged();
                if (old.size() == ROWS_PER_KEY || !horizon.passed(logged.sequence(), logged.time())) {
                    return false;
                }
                old.add(logged);
            }
        }
        return true;
    }

    private void drop(EntryWriter key, List<LoggedEvent> history, @Nullable Entry stored) {
        history.forEach(logged -> Past.remove(batch, key.id(), logged));
        deleteEvents(key, history, Set.of());
        if (stored != null) {
            key.delete(stored);
            horizon = horizon.dropped(stored.leasesGranted());
            if (Past.base(tables, key.namespace(), key.id()) != null) {
                batch.delete(Table.PAST, RowKeys.base(key.namespace(), key.id()));
            }
        }
    }

    /**
     * Replaces old events with the entry that they led to. The first and last inserts of its standing claims stay,
     * for their contents and for purges to find. So does the last event, so that every entry has a history.
     */
    private void cut(EntryWriter key, List<LoggedEvent> old) {
        if (old.size() < 2) {
            return;
        }
        Entry base = Past.base(tables, key.namespace(), key.id());
        long folded = base == null ? 0 : base.sequence();
        for (LoggedEvent logged : old) {
            Entry saved = Past.remove(batch, key.id(), logged);
            if (logged.sequence() > folded) {
                base = saved != null ? saved : Rules.apply(base, logged).entry();
            }
        }
        Set<Long> kept = new HashSet<>(Set.of(old.get(old.size() - 1).sequence()));
        if (base != null) {
            base.claims().stream()
                    .filter(Claim::stands)
                    .forEach(claim -> Collections.addAll(
                            kept, claim.sequence(), claim.latest().sequence()));
            batch.put(
                    Table.PAST,
                    RowKeys.base(key.namespace(), key.id()),
                    EntryFormat.write(base.withWinnerContent(null)));
        }
        deleteEvents(
                key,
                old.stream().filter(logged -> !kept.contains(logged.sequence())).toList(),
                kept);
    }

    /** A later insert can refer only to the bytes of a claim that stood, so only those of {@code kept} are still needed. */
    private void deleteEvents(EntryWriter key, List<LoggedEvent> events, Set<Long> kept) {
        Set<Long> needed = new HashSet<>(kept);
        kept.forEach(sequence -> InlineValues.holder(tables, sequence).ifPresent(needed::add));
        for (LoggedEvent logged : events) {
            batch.delete(Table.HISTORY, RowKeys.history(key.namespace(), key.id(), logged.sequence()));
            if (logged.event().change().id() != null) {
                batch.delete(Table.TIMELINE, RowKeys.timeline(key.namespace(), Place.of(logged)));
            }
            if (logged.event().change() instanceof Insert) {
                HashTiles.release(batch, logged.sequence() - 1);
            }
            if (logged.event().change() instanceof Insert insert
                    && insert.content().size() <= Limits.INLINE_BYTES) {
                InlineValues.holder(tables, logged.sequence())
                        .ifPresent(holder -> LongStream.of(logged.sequence(), holder)
                                .filter(sequence -> !needed.contains(sequence))
                                .forEach(sequence -> batch.delete(Table.VALUES, RowKeys.sequence(sequence))));
            }
        }
    }

    private void dropSelectors(Housekeeping.Finish sweep) {
        try (Rows rows = tables.scan(Table.RULES)) {
            rows.forEachRemaining(row -> {
                LoggedEvent logged = HistoryRow.fromBytes(row.value()).logged();
                if (logged.sequence() <= sweep.sequence()
                        && logged.time().isBefore(sweep.horizon())
                        && horizon.passed(logged.sequence(), logged.time())) {
                    batch.delete(Table.RULES, row.key());
                    batch.delete(
                            Table.TIMELINE,
                            RowKeys.timeline(logged.event().change().namespace(), Place.of(logged)));
                }
            });
        }
    }
}
