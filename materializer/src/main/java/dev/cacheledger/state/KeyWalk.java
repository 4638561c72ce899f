package dev.cacheledger.state;

import java.time.Instant;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Goes through every key that has a history or a use, in order, reading the tables side by side. */
final class KeyWalk implements AutoCloseable {

    private final Rows history;
    private final Beside entries;
    private final Beside uses;
    private @Nullable Row head;
    private byte[] key = {};

    /** A table with the keys of the entries. */
    private static final class Beside {
        final Rows rows;

        @Nullable
        Row head;

        Beside(Rows rows) {
            this.rows = rows;
            this.head = following(rows);
        }

        /** The first key that follows {@code key}. */
        byte @Nullable [] after(byte[] key) {
            if (at(key) != null) {
                head = following(rows);
            }
            return head == null ? null : head.key();
        }

        byte @Nullable [] at(byte[] key) {
            while (head != null && Arrays.compareUnsigned(head.key(), key) < 0) {
                head = following(rows);
            }
            return head != null && Arrays.equals(head.key(), key) ? head.value() : null;
        }
    }

    /** Starts before {@code first}, or before all keys. */
    KeyWalk(TableReader tables, @Nullable KeyPlace first) {
        byte[] from = first == null ? new byte[] {0} : RowKeys.entry(first.namespace(), first.id());
        this.history = tables.scan(Table.HISTORY, from);
        this.entries = new Beside(tables.scan(Table.ENTRIES, from));
        this.uses = new Beside(tables.scan(Table.USES, from));
        this.head = following(history);
    }

    /** Moves to the next key, and returns it, or null at the end. */
    @Nullable
    KeyPlace nextKey() {
        while (head != null && isOfThisKey(head)) {
            head = following(history);
        }
        byte[] next = uses.after(key);
        if (head != null) {
            byte[] written = Arrays.copyOf(head.key(), head.key().length - Long.BYTES);
            next = next == null || Arrays.compareUnsigned(written, next) < 0 ? written : next;
        }
        if (next == null) {
            return null;
        }
        key = next;
        return RowKeys.placeIn(key);
    }

    /** The next row of this key's history, or null at its end. */
    @Nullable
    Row nextRow() {
        Row row = head;
        if (row == null || !isOfThisKey(row)) {
            return null;
        }
        head = following(history);
        return row;
    }

    byte @Nullable [] entry() {
        return entries.at(key);
    }

    Instant used() {
        return Housekeeper.useIn(uses.at(key));
    }

    @Override
    public void close() {
        history.close();
        entries.rows.close();
        uses.rows.close();
    }

    private boolean isOfThisKey(Row row) {
        return Arrays.equals(row.key(), 0, row.key().length - Long.BYTES, key, 0, key.length);
    }

    private static @Nullable Row following(Rows rows) {
        return rows.hasNext() ? rows.next() : null;
    }
}
