package dev.cacheledger.streams;

import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.state.Checkpoint;

/** What one partition of a topic is folded into. Only one thread at a time calls it. */
interface Projection<V> {
    /** What other threads read. */
    V view();

    /** Folds a record into the batch, with the checkpoint that follows it. Returns what the partition's owner does once that has been committed. */
    Runnable apply(LogRecord record, Checkpoint after);

    void commit();

    /** Called every second or so, between batches. */
    default void expire() {}
}
