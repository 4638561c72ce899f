package dev.cacheledger.state;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;

/** Tables for tests of the rules, which need no disk. */
public final class MemoryTables implements Tables, TableReader.Frozen {
    private final Map<Table, NavigableMap<byte[], byte[]>> tables = new EnumMap<>(Table.class);

    private long rowsScanned;
    private Runnable onRow = () -> {};

    public MemoryTables() {
        for (Table table : Table.values()) {
            tables.put(table, new ConcurrentSkipListMap<>(Arrays::compareUnsigned));
        }
    }

    public int size(Table table) {
        return tables.get(table).size();
    }

    public long rowsScanned() {
        return rowsScanned;
    }

    /** Runs an action each time that a scan gives a row. */
    public void onRow(Runnable action) {
        onRow = action;
    }

    @Override
    public byte[] get(Table table, byte[] key) {
        return tables.get(table).get(key);
    }

    @Override
    public void write(Batch batch) {
        batch.forEach((table, key, value) -> tables.get(table).compute(key, (same, old) -> value));
    }

    @Override
    public void delete(Table table, byte[] first, byte[] end) {
        tables.get(table).subMap(first, end).clear();
    }

    /** These tests read and write on one thread, so nothing changes while they read. */
    @Override
    public Frozen freeze() {
        return this;
    }

    @Override
    public void close() {}

    @Override
    public Rows scan(Table table, byte[] first, byte[] last, Direction direction) {
        NavigableMap<byte[], byte[]> range = tables.get(table).subMap(first, true, last, true);
        Iterator<Row> rows = (direction == Direction.BACKWARD ? range.descendingMap() : range)
                .entrySet().stream()
                        .map(row -> new Row(row.getKey(), row.getValue()))
                        .toList()
                        .iterator();
        return new Rows() {
            @Override
            public boolean hasNext() {
                return rows.hasNext();
            }

            @Override
            public Row next() {
                rowsScanned++;
                onRow.run();
                return rows.next();
            }

            @Override
            public void close() {}
        };
    }
}
