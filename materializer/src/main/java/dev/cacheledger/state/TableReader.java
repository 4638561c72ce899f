package dev.cacheledger.state;

import org.jspecify.annotations.Nullable;

/** Sorted maps of bytes, which any number of threads read. None ever sees part of a batch. */
public interface TableReader {

    /** The tables as they stood at one moment. */
    interface Frozen extends TableReader, AutoCloseable {
        @Override
        void close();
    }

    byte @Nullable [] get(Table table, byte[] key);

    /** The rows from {@code first} to {@code last}, both included. */
    Rows scan(Table table, byte[] first, byte[] last, Direction direction);

    default Rows scan(Table table, byte[] first, byte[] last) {
        return scan(table, first, last, Direction.FORWARD);
    }

    /** The rows from {@code first} on. */
    default Rows scan(Table table, byte[] first) {
        return scan(table, first, RowKeys.lastUnder(new byte[0]));
    }

    default Rows scan(Table table) {
        return scan(table, new byte[] {0});
    }
}
