package dev.cacheledger.replay;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.Digest;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.query.Verify;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Checkpoint;
import dev.cacheledger.state.ContentDigest;
import dev.cacheledger.state.LiveView;
import dev.cacheledger.state.Row;
import dev.cacheledger.state.Rows;
import dev.cacheledger.state.StateDigest;
import dev.cacheledger.state.Table;
import dev.cacheledger.state.TableReader;
import dev.cacheledger.state.Tables;
import dev.cacheledger.state.TreeCheck;
import dev.cacheledger.state.View;
import dev.cacheledger.store.ScratchTables;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One check of one partition: the same fold of the latest snapshot, and of the records after it, must give the same tables. */
public final class PartitionCheck {
    private static final int MAX_NAMED = 20;

    /** Gives empty tables the partition's start. */
    public interface Start {
        /** Returns the offset to fold from, which is at most {@code through}. {@code damage} is told of each snapshot that was passed over. */
        long restore(Tables into, long through, Consumer<String> damage, Runnable eachBatch) throws IOException;
    }

    private final LogSource source;
    private final int partition;
    private final Start start;
    private final boolean byKey;
    private final List<String> differences = new ArrayList<>();
    private long differing;
    private volatile long done;
    private volatile long total;

    public PartitionCheck(LogSource source, int partition, Start start, Verify query) {
        this.source = source;
        this.partition = partition;
        this.start = start;
        this.byKey = query.byKey();
    }

    public Verify.Progress soFar() {
        return new Verify.Progress(done, total, null, null, 0, List.of());
    }

    /** Blocks until it is done. The live fold goes on meanwhile. */
    public Verify.Progress run(LiveView live) {
        source.snapshots().turn.lock();
        try (View view = live.freeze(this::giveWay)) {
            total = view.cursor().records();
            Digest digest;
            try (ScratchTables scratch = new ScratchTables(source.scratch())) {
                digest = check(view, scratch.tables());
            }
            return new Verify.Progress(
                    total,
                    total,
                    digest,
                    byKey ? ContentDigest.ofKeys(view) : ContentDigest.of(view, partition),
                    differing,
                    List.copyOf(differences));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            source.snapshots().turn.unlock();
        }
    }

    private Digest check(View live, Tables fresh) throws IOException {
        Checkpoint end = requireNonNullElse(Checkpoint.read(live.tables()), new Checkpoint("", 0, 0));
        long from;
        try {
            from = start.restore(fresh, end.next(), this::differs, this::giveWay);
        } catch (LogLost e) {
            if (differing == 0) {
                differs(String.valueOf(e.getMessage()));
            }
            return StateDigest.of(live.tables(), (table, row) -> {});
        }
        try (LogReader reader = LogReader.from(source, partition, from)) {
            new RecordFold(new Batch(fresh), source, partition, 0)
                    .replay(reader, partition, end.log(), end.next(), offset -> {
                        giveWay();
                        done = (long) ((double) total * (offset - from) / (end.next() - from));
                    });
        }
        return compare(live.tables(), fresh);
    }

    /** Both sides are in key order, so one pass finds what is extra, missing or changed. */
    private Digest compare(TableReader live, Tables fresh) {
        Map<Table, Expected> expected = new EnumMap<>(Table.class);
        try {
            Table.FOLDED.forEach(table -> expected.put(table, new Expected(table, fresh.scan(table))));
            Digest digest = StateDigest.of(live, (table, row) -> {
                requireNonNull(expected.get(table)).meet(row);
                if (!TreeCheck.passes(live, table, row)) {
                    differs(StateDigest.describe(table, row.key()) + " is not what the Merkle tree says");
                }
            });
            expected.values().forEach(rest -> rest.passUpTo(null));
            return digest;
        } finally {
            expected.values().forEach(each -> each.rows.close());
        }
    }

    private void giveWay() {
        if (Thread.currentThread().isInterrupted()) {
            throw new Unavailable("the node is stopping");
        } else if (source.snapshots().sweepIsUrgent) {
            throw Unavailable.overload("the check gave way to a sweep, since the disk budget was nearly full");
        }
    }

    private void differs(String how) {
        if (differing++ < MAX_NAMED) {
            differences.add("partition " + partition + ": " + how);
        }
    }

    private final class Expected {
        private final Table table;
        private final Rows rows;
        private @Nullable Row head;

        Expected(Table table, Rows rows) {
            this.table = table;
            this.rows = rows;
            step();
        }

        void meet(Row live) {
            passUpTo(live.key());
            if (head == null || !Arrays.equals(head.key(), live.key())) {
                differs(StateDigest.describe(table, live.key()) + " is in the state, and not in the log");
                return;
            } else if (!Arrays.equals(head.value(), live.value())) {
                differs(StateDigest.describe(table, live.key()) + " is not what the log gives");
            }
            step();
        }

        void passUpTo(byte @Nullable [] key) {
            while (head != null && (key == null || Arrays.compareUnsigned(head.key(), key) < 0)) {
                differs(StateDigest.describe(table, head.key()) + " is missing from the state");
                step();
            }
        }

        private void step() {
            head = rows.hasNext() ? rows.next() : null;
        }
    }
}
