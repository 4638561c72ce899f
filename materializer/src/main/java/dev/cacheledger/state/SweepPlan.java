package dev.cacheledger.state;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Bounds;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LoggedEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out the housekeeping records of one sweep. Each must be in the log before the next is appended. */
public final class SweepPlan {

    /** An event's id is remembered for at least this long, which outlasts a client's retries. */
    public static final Duration SHORTEST_MEMORY = Duration.ofMinutes(2);

    /** Keeps each record to a few milliseconds of the fold's time, since reads and writes wait behind it. */
    private static final int KEYS_PER_RECORD = 128;

    private static final int ERASURES_PER_RECORD = 2000;

    /** What one record leaves of a long history that it has cut: its claims' inserts, and a last event. */
    private static final int MOST_KEPT = 4 * Bounds.CLAIMS + 1;

    private final View view;
    private final Cursor cursor;
    private final Housekeeping.Advance advance;
    private final Horizon horizon;
    private final Consumer<Housekeeping> log;
    private final List<KeyId> ids = new ArrayList<>();
    private final List<Long> values = new ArrayList<>();
    private final List<Bytes> receipts = new ArrayList<>();
    private Namespace namespace = Namespace.DEFAULT;
    private long rows;

    /** {@code advance} is for the position of {@code view}. */
    public SweepPlan(View view, Housekeeping.Advance advance, Consumer<Housekeeping> log) {
        this.view = view;
        this.cursor = view.cursor();
        this.advance = advance;
        this.log = log;
        // The fold's time will be later than the view's, so its horizon can be as late as was asked.
        this.horizon = cursor.horizon().advanced(advance, cursor.at(advance.horizon()));
    }

    public void run() {
        log.accept(advance);
        if (cursor.horizon().wantsSweep()) {
            new PurgedValues(view, cursor.horizon().last().sequence()).forEach(sequence -> {
                values.add(sequence);
                eraseFrom(ERASURES_PER_RECORD);
            });
            eraseFrom(1);
        }
        try (KeyWalk walk = new KeyWalk(view.tables(), null)) {
            for (KeyPlace key = walk.nextKey(); key != null; key = walk.nextKey()) {
                consider(key, walk);
            }
        }
        forget();
        eraseReceipts();
        log.accept(new Housekeeping.Finish(
                requireNonNull(horizon.time()),
                cursor.records(),
                cursor.horizon().requests()));
    }

    private void consider(KeyPlace key, KeyWalk walk) {
        long old = 0;
        long lastOld = 0;
        Row row = walk.nextRow();
        for (;
                row != null && horizon.passed(RowKeys.sequenceIn(row.key()), HistoryRow.timeIn(row.value()));
                row = walk.nextRow()) {
            old++;
            lastOld = RowKeys.sequenceIn(row.key());
        }
        boolean whole = row == null;
        byte[] stored = walk.entry();
        boolean due = stored == null
                ? whole || old > 1
                : (old > 0 || view.selectors.latest(key.namespace()) > 0)
                        && isDue(EntryFormat.read(key.namespace(), stored), whole ? walk.used() : null, old, lastOld);
        for (long left = due ? Math.max(1, old) : 0; left > 0; left -= Housekeeper.ROWS_PER_KEY - MOST_KEPT) {
            if (!key.namespace().equals(namespace)
                    || ids.size() == KEYS_PER_RECORD
                    || rows >= Housekeeper.ROWS_PER_KEY
                    || ids.contains(key.id())) {
                forget();
            }
            namespace = key.namespace();
            ids.add(key.id());
            rows += left;
        }
    }

    /** {@code used} is null if the key has events since the horizon. */
    private boolean isDue(Entry stored, @Nullable Instant used, long oldEvents, long lastOld) {
        List<LoggedEvent> pending = view.selectors.pending(stored);
        long kept = 1
                + stored.claims().stream()
                        .filter(Claim::stands)
                        .flatMap(claim ->
                                Stream.of(claim.sequence(), claim.latest().sequence()))
                        .distinct()
                        .filter(sequence -> sequence < lastOld)
                        .count();
        return pending.stream().anyMatch(selector -> horizon.passed(selector.sequence(), selector.time()))
                || (used != null
                        && pending.isEmpty()
                        && horizon.drops(
                                stored, used, cursor.at(advance.horizon()).time()))
                || oldEvents > kept;
    }

    private void forget() {
        if (!ids.isEmpty()) {
            log.accept(new Housekeeping.Forget(namespace, ids));
        }
        ids.clear();
        rows = 0;
    }

    private void eraseReceipts() {
        Instant before = Collections.min(
                List.of(requireNonNull(horizon.time()), cursor.time().minus(SHORTEST_MEMORY)));
        try (Rows all = view.tables().scan(Table.RECEIPTS)) {
            all.forEachRemaining(row -> {
                if (Receipt.appendedAt(row.value()).isBefore(before)) {
                    receipts.add(Bytes.of(row.key()));
                    eraseFrom(ERASURES_PER_RECORD);
                }
            });
        }
        eraseFrom(1);
    }

    private void eraseFrom(int least) {
        if (values.size() + receipts.size() >= least) {
            log.accept(new Housekeeping.Erase(values, receipts));
            values.clear();
            receipts.clear();
        }
    }
}
