package dev.cacheledger.replay;

import dev.cacheledger.files.Folders;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.Table;
import dev.cacheledger.state.Tables;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteOptions;

/** Tables on disk for the length of one job, so that its memory does not grow with the ledger. Closing deletes them. */
public final class ScratchTables implements Tables, AutoCloseable {
    private final Path folder;
    private final BloomFilter filter;
    private final Options options;
    private final WriteOptions unlogged;
    private final RocksDB db;

    public ScratchTables(Path parent) throws IOException {
        RocksDbLibrary.load();
        this.folder = Files.createTempDirectory(Files.createDirectories(parent), "tables");
        this.filter = new BloomFilter(10);
        this.options = new Options()
                .setCreateIfMissing(true)
                .setWriteBufferSize(16L << 20)
                .setTableFormatConfig(new BlockBasedTableConfig().setFilterPolicy(filter));
        this.unlogged = new WriteOptions().setDisableWAL(true);
        try {
            this.db = RocksDB.open(options.setAvoidFlushDuringShutdown(true), folder.toString());
        } catch (RocksDBException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    @Override
    public byte @Nullable [] get(Table table, byte[] key) {
        try {
            return db.get(prefixed(table, key));
        } catch (RocksDBException e) {
            throw unchecked(e);
        }
    }

    @Override
    public void put(Table table, byte[] key, byte[] value) {
        try {
            db.put(unlogged, prefixed(table, key), value);
        } catch (RocksDBException e) {
            throw unchecked(e);
        }
    }

    @Override
    public void delete(Table table, byte[] key) {
        try {
            db.delete(unlogged, prefixed(table, key));
        } catch (RocksDBException e) {
            throw unchecked(e);
        }
    }

    @Override
    public Rows scan(Table table, byte[] first, byte[] last, Direction direction) {
        byte[] low = prefixed(table, first);
        byte[] high = prefixed(table, last);
        RocksIterator at = db.newIterator();
        if (direction == Direction.BACKWARD) {
            at.seekForPrev(high);
        } else {
            at.seek(low);
        }
        return new Rows() {
            @Override
            public boolean hasNext() {
                return at.isValid()
                        && (direction == Direction.BACKWARD
                                ? Arrays.compareUnsigned(at.key(), low) >= 0
                                : Arrays.compareUnsigned(at.key(), high) <= 0);
            }

            @Override
            public Row next() {
                byte[] key = at.key();
                Row row = new Row(Arrays.copyOfRange(key, 1, key.length), at.value());
                if (direction == Direction.BACKWARD) {
                    at.prev();
                } else {
                    at.next();
                }
                return row;
            }

            @Override
            public void close() {
                at.close();
            }
        };
    }

    @Override
    public void close() throws IOException {
        db.close();
        unlogged.close();
        options.close();
        filter.close();
        Folders.delete(folder);
    }

    @SuppressWarnings("EnumOrdinal") // These tables do not outlive the process.
    private static byte[] prefixed(Table table, byte[] key) {
        return ByteBuffer.allocate(key.length + 1)
                .put((byte) table.ordinal())
                .put(key)
                .array();
    }

    private static UncheckedIOException unchecked(RocksDBException e) {
        return new UncheckedIOException(new IOException(e.getMessage(), e));
    }
}
