package dev.cacheledger.state;

import org.jspecify.annotations.Nullable;

/** Tables for a long reading. {@code eachRow} runs before each row is read, and may throw to stop it. */
record StoppableTables(TableReader.Frozen tables, Runnable eachRow) implements TableReader.Frozen {
    @Override
    public byte @Nullable [] get(Table table, byte[] key) {
        eachRow.run();
        return tables.get(table, key);
    }

    @Override
    public Rows scan(Table table, byte[] first, byte[] last, Direction direction) {
        Rows rows = tables.scan(table, first, last, direction);
        return new Rows() {
            @Override
            public boolean hasNext() {
                return rows.hasNext();
            }

            @Override
            public Row next() {
                eachRow.run();
                return rows.next();
            }

            @Override
            public void close() {
                rows.close();
            }
        };
    }

    @Override
    public void close() {
        tables.close();
    }
}
