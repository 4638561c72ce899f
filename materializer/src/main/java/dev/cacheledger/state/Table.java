package dev.cacheledger.state;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/** The tables of a partition. Each is a RocksDB store with a changelog topic, and a constant's name names both. */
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
    CURSOR,
    /** Namespace, time and sequence to the event's id, or to nothing for a range selector. */
    TIMELINE,
    /** For reads of the past: a key's entry as it stood after one event in 64, and each purge that named the key. */
    PAST,
    /** Time, namespace and offset to a record of the access trail. */
    TRAIL,
    /** Minute, namespace and tool to the counts of their lookups. */
    COUNTS;

    /** The tables that are a function of the events alone. */
    public static final Set<Table> FOLDED = Collections.unmodifiableSet(EnumSet.range(ENTRIES, PAST));
}
