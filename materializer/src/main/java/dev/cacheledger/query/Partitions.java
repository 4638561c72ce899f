package dev.cacheledger.query;

import java.util.concurrent.CompletableFuture;

/** The ledger's state, wherever it lives. Futures fail with {@link Unavailable} rather than give a stale answer. */
public interface Partitions {
    int count();

    /** Answers from state that includes every event that was in the log when this was called. */
    <R> CompletableFuture<R> ask(int partition, Query<R> query);

    /** Answers from state that includes the record at {@code offset}. Waits longer than {@link #ask} does. */
    <R> CompletableFuture<R> askAfter(int partition, long offset, StateQuery<R> query);
}
