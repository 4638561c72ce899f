package dev.cacheledger.ledger;

/** What becomes of the claims that a winner outranked, when it loses its blobs. */
public enum RunnersUp {
    TAKE_OVER,
    /** They go with it, so that a disk budget only ever turns a hit into a miss. Reviewed ones stay. */
    WITHDRAWN
}
