package dev.cacheledger.state;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Lease;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.rules.RuleResult;
import dev.cacheledger.rules.Rules;
import dev.cacheledger.trust.Leaf;
import dev.cacheledger.wire.Undecodable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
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

    private final LiveView view;
    private final List<KeyId> changed = new ArrayList<>();
    private Cursor cursor;

    /** Takes up where the tables of {@code batch} left off. */
    public Fold(Batch batch, int partition, int partitions, long cacheBytes) {
        this.batch = batch;
        this.partition = partition;
        this.partitions = partitions;
        this.view = new LiveView(batch.tables(), partitions, cacheBytes);
        this.cursor = view.cursor();
    }

    public LiveView view() {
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
            addLeaf(null);
            throw e;
        }
        advance(cursor.after(appendTime));
        return applyOnce(event);
    }

    /** Applies a housekeeping record, and commits. The records before it must have been committed. */
    public void apply(Housekeeping step, Instant appendTime) {
        Cursor now = cursor.at(appendTime);
        advance(now.with(new Housekeeper(batch, view.selectors(), now, changed::add).apply(step)));
        commit();
        if (step instanceof Housekeeping.Finish) {
            view.reloadSelectors();
        }
    }

    /** Writes the batch. */
    public void commit() {
        batch.commit();
        changed.forEach(view::evict);
        changed.clear();
    }

    private @Nullable HistoryRow applyOnce(Event event) {
        byte[] identity = Receipt.identityOf(event).toArray();
        KeyId id = event.change().id();
        // A receipt can outlast its key's history.
        boolean isNew = id != null && cursor.horizon().time() == null && view.known.lacks(id);
        if (!isNew && batch.get(Table.RECEIPTS, identity) != null) {
            addLeaf(null);
            return null;
        }
        if (event.change() instanceof Invalidate invalidate && invalidate.purge()) {
            advance(cursor.with(cursor.horizon().requested()));
        }
        LoggedEvent logged =
                new LoggedEvent(cursor.records(), requireNonNullElse(event.importedTime(), cursor.time()), event);
        addLeaf(logged);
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
        batch.put(Table.RECEIPTS, identity, receipt.toBytes(cursor.time()));
        if (id == null) {
            // Readers apply a selector as soon as it is in the index, so all that precedes it must be in the tables.
            view.addSelector(logged, this::commit);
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

    /** With null, the record took no effect. */
    private void addLeaf(@Nullable LoggedEvent logged) {
        HashTiles.append(
                batch,
                cursor.records() - 1,
                logged == null
                        ? Leaf.ofSkipped(cursor.records())
                        : Leaf.of(logged.sequence(), logged.time(), logged.event()),
                logged != null && logged.event().change() instanceof Insert);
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
        Change change = logged.event().change();
        EntryWriter key = new EntryWriter(batch, change.namespace(), id);
        Entry stored = view.known.lacks(id) ? null : key.read();
        view.known.add(id);
        Entry entry = key.settle(stored, view.selectors());
        long floor = cursor.horizon().leaseFloor();
        // The key may have been forgotten, with a lease whose holder is still at work.
        boolean raised = change instanceof Lease && floor > (entry == null ? 0 : entry.leasesGranted());
        RuleResult result =
                key.record(raised ? Rules.withTokensAbove(entry, ((Lease) change).key(), floor) : entry, logged);
        Entry next = result.entry();
        if (next != null) {
            byte[] bytes = key.replace(stored, next);
            if (raised) {
                Past.save(batch, id, logged, bytes);
            } else if (stored != null) {
                Past.note(batch, id, logged, bytes);
            }
            changed.add(id);
        }
        return result;
    }
}
