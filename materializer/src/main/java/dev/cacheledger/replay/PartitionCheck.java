package dev.cacheledger.replay;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.model.Digest;
import dev.cacheledger.query.Verify;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.ContentDigest;
import dev.cacheledger.state.Fold;
import dev.cacheledger.state.Snapshot;
import dev.cacheledger.state.Table;
import dev.cacheledger.state.Tables;
import dev.cacheledger.state.View;
import dev.cacheledger.store.ScratchTables;
import dev.cacheledger.wire.Undecodable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One check of one partition: the same {@link Fold} over the same records must give the same tables. */
public final class PartitionCheck {
    private static final int MAX_NAMED = 20;

    private final LogSource source;
    private final int partition;
    private final List<String> differences = new ArrayList<>();
    private long differing;
    private volatile long done;
    private volatile long total;

    public PartitionCheck(LogSource source, int partition) {
        this.source = source;
        this.partition = partition;
    }

    public Verify.Progress soFar() {
        return new Verify.Progress(done, total, null, null, 0, List.of());
    }

    /** Blocks until it is done. The live fold goes on meanwhile. */
    public Verify.Progress run(View live) {
        try (Snapshot snapshot = live.snapshot();
                ScratchTables scratch = new ScratchTables(source.scratch())) {
            Tables fresh = scratch.tables();
            total = snapshot.cursor().records();
            View refolded = refold(fresh);
            Digest digest = compare(snapshot, fresh);
            Digest content = ContentDigest.of(fresh, refolded, partition);
            return new Verify.Progress(total, total, digest, content, differing, List.copyOf(differences));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private View refold(Tables fresh) {
        Batch batch = new Batch(fresh);
        Fold fold = new Fold(batch, partition, source.partitions(), 0);
        try (LogReader reader = new LogReader(source, List.of(partition))) {
            for (long count = 1; count <= total && !Thread.currentThread().isInterrupted(); count++) {
                LogRecord item = reader.next(partition);
                if (item == null) {
                    differs("the state has folded " + total + " records, and the log has only " + done);
                    break;
                }
                try {
                    fold.apply(() -> item.decode(source.wire()), item.time());
                } catch (Undecodable skipped) {
                    // It is counted in the cursor, which is compared like any other row.
                }
                if (batch.isFull()) {
                    fold.commit();
                }
                done = count;
            }
        }
        fold.commit();
        return fold.view();
    }

    /** Both sides are in key order, so one pass finds what is extra, missing or changed. */
    private Digest compare(Snapshot live, Tables fresh) {
        Map<Table, Expected> expected = new EnumMap<>(Table.class);
        try {
            Table.FOLDED.forEach(table -> expected.put(table, new Expected(table, fresh.scan(table))));
            Digest digest = live.digest(
                    (table, row) -> requireNonNull(expected.get(table)).meet(row));
            expected.values().forEach(rest -> rest.passUpTo(null));
            return digest;
        } finally {
            expected.values().forEach(each -> each.rows.close());
        }
    }

    private void differs(String how) {
        if (differing++ < MAX_NAMED) {
            differences.add("partition " + partition + ": " + how);
        }
    }

    private final class Expected {
        private final Table table;
        private final Tables.Rows rows;
        private Tables.@Nullable Row head;

        Expected(Table table, Tables.Rows rows) {
            this.table = table;
            this.rows = rows;
            step();
        }

        void meet(Tables.Row live) {
            passUpTo(live.key());
            if (head == null || !Arrays.equals(head.key(), live.key())) {
                differs(Snapshot.describe(table, live.key()) + " is in the state, and not in the log");
                return;
            } else if (!Arrays.equals(head.value(), live.value())) {
                differs(Snapshot.describe(table, live.key()) + " is not what the log gives");
            }
            step();
        }

        void passUpTo(byte @Nullable [] key) {
            while (head != null && (key == null || Arrays.compareUnsigned(head.key(), key) < 0)) {
                differs(Snapshot.describe(table, head.key()) + " is missing from the state");
                step();
            }
        }

        private void step() {
            head = rows.hasNext() ? rows.next() : null;
        }
    }
}
