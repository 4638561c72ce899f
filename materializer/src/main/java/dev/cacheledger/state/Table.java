package dev.cacheledger.state;

/** The tables of a partition. Each is a RocksDB store with a changelog topic of its own. */
public enum Table {
    /** Namespace and id to the entry. */
    ENTRIES,
    /** Namespace, id and sequence to the event and its outcome. */
    HISTORY,
    /** Sequence to a range selector. */
    RULES,
    /** The hash of an {@link IndexTerm}, and an id, to nothing. */
    INDEX,
    /** The hash of an event's identity to its receipt. */
    RECEIPTS,
    /** One row: how many records were folded, and the time of the last. */
    CURSOR
}
