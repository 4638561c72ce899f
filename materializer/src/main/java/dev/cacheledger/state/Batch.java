package dev.cacheledger.state;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rows that are written together. Its one thread reads them back at once, and other threads after {@link #commit}. */
public final class Batch {
    private static final int FULL_BYTES = 512 * 1024;

    /** Told apart from an empty value by identity. */
    private static final byte[] DELETED = {};

    /** Is shown a batch's rows. One without a value is to be deleted. */
    public interface Visitor<E extends Exception> {
        void visit(Table table, byte[] key, byte @Nullable [] value) throws E;
    }

    private record Cell(Table table, ByteBuffer key) {
        Cell(Table table, byte[] key) {
            this(table, ByteBuffer.wrap(key));
        }

        @SuppressWarnings("ByteBufferBackingArray") // The buffer wraps a whole array.
        byte[] bytes() {
            return key.array();
        }
    }

    private final Tables tables;
    private Map<Cell, byte[]> rows = new LinkedHashMap<>();
    private long bytes;

    public Batch(Tables tables) {
        this.tables = tables;
    }

    public Tables tables() {
        return tables;
    }

    public byte @Nullable [] get(Table table, byte[] key) {
        byte[] pending = rows.get(new Cell(table, key));
        return pending != null ? unlessDeleted(pending) : tables.get(table, key);
    }

    public void put(Table table, byte[] key, byte[] value) {
        rows.put(new Cell(table, key), value);
        bytes += key.length + value.length;
    }

    public void delete(Table table, byte[] key) {
        put(table, key, DELETED);
    }

    public boolean isEmpty() {
        return rows.isEmpty();
    }

    /** Whether it is time to commit. A larger batch would save nothing, and keep readers waiting. */
    public boolean isFull() {
        return bytes >= FULL_BYTES;
    }

    public <E extends Exception> void forEach(Visitor<E> visitor) throws E {
        for (Map.Entry<Cell, byte[]> row : rows.entrySet()) {
            visitor.visit(row.getKey().table, row.getKey().bytes(), unlessDeleted(row.getValue()));
        }
    }

    /** The same rows, over other tables. They stay as they are when this batch is committed. */
    public Batch over(Tables other) {
        Batch same = new Batch(other);
        same.rows = rows;
        return same;
    }

    public void commit() {
        if (!isEmpty()) {
            tables.write(this);
            rows = new LinkedHashMap<>();
            bytes = 0;
        }
    }

    private static byte @Nullable [] unlessDeleted(byte[] value) {
        return value == DELETED ? null : value;
    }
}
