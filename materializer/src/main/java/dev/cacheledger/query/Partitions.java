package dev.cacheledger.query;

import java.util.concurrent.CompletableFuture;

/** The ledger's state, wherever it lives. Futures fail with {@link Unavailable} rather than give a stale answer. */
public interface Partitions {
    /** In place of an offset: wherever the log ends when the question is put. */
    long LOG_END = -1;

    /** In place of an offset: where the log ended a moment ago. For housekeeping, and never for a lookup. */
    long RECENT_END = -2;

    int count();

    /** Answers from state that includes the record at {@code offset}, or with {@link #LOG_END}, every record so far. */
    <R> CompletableFuture<R> ask(int partition, long offset, Query<R> query);
}
