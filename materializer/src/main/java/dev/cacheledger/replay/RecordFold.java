package dev.cacheledger.replay;

import dev.cacheledger.event.Event;
import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Checkpoint;
import dev.cacheledger.state.Fold;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.LiveView;
import dev.cacheledger.wire.SchemaIds;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Undecodable;
import dev.cacheledger.wire.WireFormat;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Feeds the records of one partition to its {@link Fold}, each with the checkpoint that follows it. */
public final class RecordFold {
    private static final WireFormat<Housekeeping> HOUSEKEEPING =
            new WireFormat<>(Subject.HOUSEKEEPING, "", SchemaIds.BUILT_IN);

    private final Batch batch;
    private final WireFormat<Event> wire;
    private final Fold fold;

    public RecordFold(Batch batch, LogSource source, int partition, long cacheBytes) {
        this.batch = batch;
        this.wire = source.wire();
        this.fold = new Fold(batch, partition, source.partitions(), cacheBytes);
    }

    public LiveView view() {
        return fold.view();
    }

    /**
     * Returns what the record's event did, or null if it was a repeat or no event.
     *
     * @throws Undecodable after the record has been passed
     */
    public @Nullable HistoryRow apply(LogRecord record, Checkpoint after) throws Undecodable {
        if (!record.isHousekeeping()) {
            after.write(batch);
            return fold.apply(() -> record.decode(wire), record.time());
        }
        fold.commit();
        after.write(batch);
        fold.apply(record.decode(HOUSEKEEPING), record.time());
        return null;
    }

    public void commit() {
        fold.commit();
    }

    /** Folds what {@code reader} has of the partition before the offset {@code end}, and tells of each offset reached. */
    public void replay(LogReader reader, int partition, String log, long end, LongConsumer reached) {
        for (LogRecord record = reader.next(partition);
                record != null && record.offset() < end;
                record = reader.next(partition)) {
            try {
                apply(record, record.checkpoint(log));
            } catch (Undecodable skipped) {
                // The cursor counts it. Only a running node sends dead letters.
            }
            if (batch.isFull()) {
                commit();
            }
            reached.accept(record.offset() + 1);
        }
        commit();
    }
}
