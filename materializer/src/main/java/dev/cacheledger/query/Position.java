package dev.cacheledger.query;

/** How much of its partition's log the state must hold before a query is answered. */
public sealed interface Position {
    /** The end of the log. */
    enum End implements Position {
        /** As it is when the query is made. */
        CURRENT,
        /** As it was up to 100 ms earlier. For housekeeping, and never for a lookup. */
        RECENT
    }

    /** Up to and including one record. */
    record Through(long offset) implements Position {}
}
