package dev.cacheledger.state;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/** The tables of a partition. Each has a tag, which starts its keys in RocksDB and so is part of the format. */
public enum Table {
    /** Namespace and id to the entry, without its value. */
    ENTRIES('e'),
    /** Namespace, id and sequence to the event and its outcome, without its value. */
    HISTORY('h'),
    /** Sequence to the bytes of an inline value; see {@link InlineValues}. */
    VALUES('v'),
    /** Sequence to a range selector. */
    RULES('s'),
    /** The hash of an {@link IndexTerm}, and an id, to nothing. */
    INDEX('i'),
    /** The hash of an event's identity to its receipt. */
    RECEIPTS('r'),
    /** One row: how many records were folded, the time of the last, and the horizon. */
    CURSOR('c'),
    /** Namespace, time and sequence to the event's id, or to nothing for a range selector. */
    TIMELINE('t'),
    /** For reads of the past: a key's entry at the horizon and after one event in 64, and each purge that named the key. */
    PAST('p'),
    /** Entries of the Actions cache in the order of their keys' text; see {@link PrefixIndex}. */
    PREFIXES('x'),
    /** Level and number to a tile of the Merkle tree; see {@link HashTiles}. */
    TREE('m'),
    /** Namespace and id to when the entry was last known to be served. */
    USES('u'),
    /** The records of the access trail and their index; see {@link Readings}. */
    TRAIL('a'),
    /** Segment, namespace, minute and tool to the counts of their lookups. */
    COUNTS('n'),
    /** The times and the size of each of the {@link Segments} of those two. */
    SEGMENTS('g'),
    /** One row: the format, the log that the other tables come from, and how far into it they reach. */
    CHECKPOINT('@');

    /** The tables that are a function of the log alone. */
    public static final Set<Table> FOLDED = Collections.unmodifiableSet(EnumSet.range(ENTRIES, USES));

    public final byte tag;

    Table(char tag) {
        this.tag = (byte) tag;
    }
}
