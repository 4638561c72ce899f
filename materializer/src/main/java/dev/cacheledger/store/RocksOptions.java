package dev.cacheledger.store;

import dev.cacheledger.rocks.RocksDbLibrary;
import java.util.List;
import java.util.stream.Stream;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompactionStyle;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.IndexType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksObject;
import org.rocksdb.WriteOptions;

/** How RocksDB is tuned, and the cache that all the databases with these options share. */
public final class RocksOptions implements AutoCloseable {
    private static final long MIB = 1024 * 1024;
    private static final long LEAST_WRITE_BUFFER = MIB;

    /** Larger than the default, which keeps the top level that every read searches short. */
    private static final long INDEX_PARTITION_BYTES = 16 * 1024;

    final DBOptions database;
    final ColumnFamilyOptions rows;
    final ColumnFamilyOptions values;

    /** The log is the write-ahead log: what a crash loses is folded again. */
    final WriteOptions unlogged;

    final ReadOptions reads;

    private final List<RocksObject> shared;

    /** How long rows stay, which decides how they are compacted. */
    public enum Lifetime {
        /** Merging files by size rewrites a row less often, and needs room for a second copy of the rows meanwhile. */
        KEPT,
        /** Merging them by level frees the space of deleted rows sooner. */
        EXPIRING
    }

    /** A database has up to two write buffers for its rows, and two for its values. A crash loses them. */
    public RocksOptions(long cacheBytes, long writeBufferBytes, Lifetime lifetime) {
        RocksDbLibrary.load();
        LRUCache cache = new LRUCache(cacheBytes, -1, false, 0.5);
        BloomFilter filter = new BloomFilter(10);
        this.shared = List.of(cache, filter);
        // Only the top level of each index and filter must stay in memory, so the state can outgrow the cache.
        BlockBasedTableConfig table = new BlockBasedTableConfig()
                .setBlockCache(cache)
                .setFilterPolicy(filter)
                .setPartitionFilters(true)
                .setMetadataBlockSize(INDEX_PARTITION_BYTES)
                .setIndexType(IndexType.kTwoLevelIndexSearch)
                .setCacheIndexAndFilterBlocks(true)
                .setCacheIndexAndFilterBlocksWithHighPriority(true)
                .setPinTopLevelIndexAndFilter(true)
                .setPinL0FilterAndIndexBlocksInCache(true);
        long buffer = Math.max(LEAST_WRITE_BUFFER, writeBufferBytes);
        // Each new key and each new event id is a miss, which this filter answers without a search.
        this.rows = family(table, buffer)
                .setMemtablePrefixBloomSizeRatio(0.02)
                .setMemtableWholeKeyFiltering(true)
                .setCompactionStyle(lifetime == Lifetime.KEPT ? CompactionStyle.UNIVERSAL : CompactionStyle.LEVEL);
        this.values = family(table, buffer);
        this.database = new DBOptions()
                .setCreateIfMissing(true)
                .setCreateMissingColumnFamilies(true)
                .setAtomicFlush(true)
                .setAllowFAllocate(false)
                .setMaxOpenFiles(1024)
                .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
                .setKeepLogFileNum(2);
        this.reads = new ReadOptions();
        this.unlogged = new WriteOptions().setDisableWAL(true);
    }

    private static ColumnFamilyOptions family(BlockBasedTableConfig table, long buffer) {
        return new ColumnFamilyOptions()
                .setTableFormatConfig(table)
                .setWriteBufferSize(buffer)
                .setCompressionType(CompressionType.LZ4_COMPRESSION);
    }

    @Override
    public void close() {
        Stream.concat(Stream.of(database, rows, values, unlogged, reads), shared.stream())
                .forEach(RocksObject::close);
    }
}
