package dev.cacheledger.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.blob.FolderShelf;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.Verify;
import dev.cacheledger.snapshot.Snapshots;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Fold;
import dev.cacheledger.state.MemoryTables;
import dev.cacheledger.wire.Undecodable;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionCheckTest {
    /** More rows than the check reads for one key. */
    private static final int FEW_ROWS = 10;

    /** With its log lost, a check makes both digests and needs no broker. */
    private static final PartitionCheck.Start LOST = (into, through, damage, eachBatch) -> {
        throw new LogLost("the log is gone");
    };

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void whereverItIsInEitherDigestItGivesWayToAnUrgentSweep(boolean byKey, @TempDir Path folder) throws Undecodable {
        MemoryTables tables = new MemoryTables();
        Fold fold = new Fold(new Batch(tables), 0, 1, 0);
        for (int i = 0; i < 100; i++) {
            Insert insert = new Insert(Key.of(Namespace.DEFAULT, "k" + i), Content.inline(new byte[1]), Terms.DEFAULT);
            Event event = new Event("e" + i, Author.of("a"), insert, null);
            fold.apply(() -> event, Instant.EPOCH);
        }
        fold.commit();
        Snapshots snapshots = new Snapshots(new FolderShelf(folder), "log");
        LogSource source = new LogSource(Map.of(), "events", 1, null, snapshots, folder);
        Runnable check = () -> new PartitionCheck(source, 0, LOST, new Verify("check", byKey)).run(fold.view());
        check.run();
        long whole = tables.rowsScanned();

        for (long row = 1; row < whole - FEW_ROWS; row += whole / 20) {
            long urgentAt = tables.rowsScanned() + row;
            snapshots.sweepIsUrgent = false;
            tables.onRow(() -> snapshots.sweepIsUrgent = tables.rowsScanned() >= urgentAt);

            assertThatThrownBy(check::run, "urgent at row %d of %d", row, whole).hasMessageContaining("gave way");
            assertThat(tables.rowsScanned() - urgentAt).isLessThan(FEW_ROWS);
        }
    }
}
