package dev.cacheledger.node;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.archive.EventArchive;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.sweep.Sweeper;
import dev.cacheledger.sweep.UseRecorder;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Starts what keeps a ledger within its bounds, if it has any. */
record Forgetting(NodeSettings settings, DataFolder data, KafkaConnection kafka, RunningFold fold, Cleanup cleanup) {
    private static final Duration TICK = Duration.ofMillis(200);

    /** A crash loses the uses of up to this long. */
    private static final Duration LONGEST_USE_PAUSE = Duration.ofMinutes(1);

    /** Returns what is to be told of each key that a value is found through. */
    BiConsumer<Namespace, KeyId> start(
            Storage storage, Consumer<BlobKey> evicted, @Nullable DiskGate gate, @Nullable EventArchive archive)
            throws IOException {
        if (!settings.forgets()) {
            cleanup.add(PeriodicTask.abandonedAtClose(
                    "say that uses are not recorded",
                    Duration.ofSeconds(1),
                    () -> UseRecorder.disclaim(fold.materializer.held(), fold.editor)));
            return (namespace, id) -> {};
        }
        Duration keep = settings.config().historyOrNone().keep();
        Duration usePause =
                keep == null ? LONGEST_USE_PAUSE : Collections.min(List.of(keep.dividedBy(10), LONGEST_USE_PAUSE));
        UseRecorder uses = new UseRecorder(fold.editor, kafka.partitions());
        cleanup.add(new PeriodicTask("record which entries are used", usePause, uses::flush));
        cleanup.add(new PeriodicTask("record which of many entries are used", TICK, uses::flushIfMany));
        Sweeper sweeper = new Sweeper(
                new Sweeper.Settings(keep, settings.advertised() != null),
                fold.materializer.held(),
                fold.source,
                fold.editor,
                uses,
                archive);
        Sweeper.Pressure pressure =
                gate == null ? OptionalDouble::empty : keepBudget(gate, storage, sweeper, evicted)::shareOfState;
        cleanup.add(PeriodicTask.abandonedAtClose("sweep the ledger", TICK, () -> sweeper.run(pressure)));
        cleanup.add(PeriodicTask.abandonedAtClose("purge the archive", Duration.ofSeconds(1), sweeper::scrub));
        return uses::note;
    }

    private DiskKeeper keepBudget(DiskGate gate, Storage storage, Sweeper sweeper, Consumer<BlobKey> evicted)
            throws IOException {
        DiskKeeper keeper = new DiskKeeper(
                requireNonNull(settings.maxDisk()),
                gate,
                () -> FolderSizes.of(data, kafka.topics()),
                fold.materializer.held(),
                storage,
                sweeper);
        keeper.pace();
        cleanup.add(new PeriodicTask(
                "measure the data folder", TICK, () -> fold.source.snapshots().sweepIsUrgent = keeper.pace()));
        cleanup.add(new PeriodicTask("sweep the blob store", TICK, () -> keeper.sweepBlobs(evicted)));
        return keeper;
    }
}
