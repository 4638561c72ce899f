package dev.cacheledger.streams;

import dev.cacheledger.replay.LogLost;
import dev.cacheledger.snapshot.Snapshots;
import dev.cacheledger.state.Checkpoint;
import dev.cacheledger.state.Tables;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;

/** Finds where empty tables start: at the log's first record, or once that is gone, at the latest sound snapshot. */
record Recovery(Log log, CheckpointCheck check, Snapshots snapshots) {

    /**
     * The checkpoint of the snapshot, if one is needed. {@code damage} is told of each that was passed over.
     *
     * @param through the offset that it may not be beyond
     * @throws LogLost if there is none that the log goes on from
     */
    Optional<Checkpoint> find(int partition, long through, Consumer<String> damage) throws IOException {
        long start = check.start(partition);
        if (start == 0) {
            return Optional.empty();
        }
        String problem = "there is no snapshot for them in " + snapshots.locate(partition);
        for (Checkpoint at : snapshots.list(partition, log.id())) {
            if (at.next() > start && at.next() <= through && check.has(partition, at)) {
                Optional<String> found = snapshots.damage(partition, at);
                if (found.isEmpty()) {
                    return Optional.of(at);
                }
                problem = found.get();
                damage.accept(problem);
            }
        }
        snapshots.noteUnsound(partition);
        throw new LogLost("the first " + start + " records of " + log.topic() + "-" + partition
                + " have been deleted, and " + problem);
    }

    /** Loads the snapshot that {@link #find} gives, and returns the checkpoint to fold from. */
    Checkpoint restore(int partition, Tables into, long through, Consumer<String> damage, Runnable eachBatch)
            throws IOException {
        Checkpoint at = find(partition, through, damage).orElse(null);
        if (at == null) {
            return new Checkpoint(log.id(), 0, 0);
        }
        snapshots.load(partition, at, into, eachBatch);
        return at;
    }
}
