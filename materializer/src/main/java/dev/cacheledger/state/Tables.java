package dev.cacheledger.state;

import java.util.Arrays;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Sorted maps of bytes. One thread writes, a batch at a time. Any number read, and never see part of a batch. */
public interface Tables {
    /** A key and its value. */
    @SuppressWarnings("ArrayRecordComponent") // Rows are never compared.
    record Row(byte[] key, byte[] value) {}

    /** Rows in the order of their keys, as they stood when the scan began. */
    interface Rows extends Iterator<Row>, AutoCloseable {
        @Override
        void close();
    }

    byte @Nullable [] get(Table table, byte[] key);

    void write(Batch batch);

    /** Deletes the rows from {@code first} up to, and not including, {@code end}. */
    void delete(Table table, byte[] first, byte[] end);

    /** The rows from {@code first} to {@code last}, both included. */
    Rows scan(Table table, byte[] first, byte[] last, Direction direction);

    default Rows scan(Table table, byte[] first, byte[] last) {
        return scan(table, first, last, Direction.FORWARD);
    }

    /** Every row. No key starts with this many bytes of 0xff. */
    default Rows scan(Table table) {
        byte[] beyond = new byte[128];
        Arrays.fill(beyond, (byte) 0xff);
        return scan(table, new byte[] {0}, beyond);
    }
}
