package dev.cacheledger.state;

import dev.cacheledger.model.KeyId;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * A Bloom filter of the ids that have a history, without which there is no entry, and until something is forgotten, no receipt. Most inserts are of new
 * keys, and it spares each of them three searches of RocksDB.
 */
final class KnownIds {
    /** For all partitions together: 4 MiB, which is wrong about under one new id in 100 when it holds a million. */
    private static final int WORDS = 1 << 19;

    /** A log of more events than this for each word takes long to learn from, and leaves few bits clear. */
    private static final int MAX_EVENTS_PER_WORD = 32;

    private final AtomicLongArray words;
    private volatile boolean complete;

    KnownIds(int partitions, Cursor from) {
        this.words = new AtomicLongArray(Math.max(1, WORDS / partitions));
        this.complete = from.records() == 0;
    }

    /** Whether the id is certain to have no history. */
    boolean lacks(KeyId id) {
        long hash = hash(id);
        return complete && (~words.get(word(hash)) & bits(hash)) != 0;
    }

    void add(KeyId id) {
        long hash = hash(id);
        words.accumulateAndGet(word(hash), bits(hash), (old, more) -> old | more);
    }

    /** Adds the ids that were folded before this filter was made. The fold may go on meanwhile. */
    void learn(TableReader tables, Cursor through) {
        if (!complete && through.records() <= (long) MAX_EVENTS_PER_WORD * words.length()) {
            try (Rows rows = tables.scan(Table.HISTORY)) {
                rows.forEachRemaining(row -> add(RowKeys.idInHistory(row.key())));
            }
            complete = true;
        }
    }

    private static long hash(KeyId id) {
        return ByteBuffer.wrap(id.bytes()).getLong();
    }

    private int word(long hash) {
        return (int) (hash >>> 33) % words.length();
    }

    /** Three bits of one word, so that a question costs one read of memory. A shift uses the low six bits of its count. */
    private static long bits(long hash) {
        return (1L << hash) | (1L << (hash >> 6)) | (1L << (hash >> 12));
    }
}
