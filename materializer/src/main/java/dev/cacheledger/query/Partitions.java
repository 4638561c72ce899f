package dev.cacheledger.query;

import java.util.concurrent.CompletableFuture;

/** The ledger's state, wherever it lives. Futures fail with {@link Unavailable} rather than give a stale answer. */
public interface Partitions {
    int count();

    <R> CompletableFuture<R> ask(int partition, Position position, Query<R> query);
}
