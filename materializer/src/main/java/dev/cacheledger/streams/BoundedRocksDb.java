package dev.cacheledger.streams;

import dev.cacheledger.model.Words;
import dev.cacheledger.state.Table;
import java.util.Map;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.CompactionStyle;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.WriteBufferManager;

/** Makes every store in the process share one memory budget. It is public because Kafka Streams instantiates it. */
public final class BoundedRocksDb implements RocksDBConfigSetter {
    private static final long MIB = 1024 * 1024;
    private static final LRUCache BLOCKS = new LRUCache(160 * MIB, -1, false, 0.5);
    /** Memtables are charged to {@link #BLOCKS} too. */
    private static final WriteBufferManager MEMTABLES = new WriteBufferManager(64 * MIB, BLOCKS);

    @Override
    public void setConfig(String storeName, Options options, Map<String, Object> configs) {
        BlockBasedTableConfig table = (BlockBasedTableConfig) options.tableFormatConfig();
        table.setBlockCache(BLOCKS)
                .setCacheIndexAndFilterBlocks(true)
                .setCacheIndexAndFilterBlocksWithHighPriority(true)
                .setPinL0FilterAndIndexBlocksInCache(true);
        options.setTableFormatConfig(table);
        options.setWriteBufferManager(MEMTABLES);
        // The default of an eighth of a memtable would use up the budget on the empty ones of many partitions.
        options.setArenaBlockSize(128 * 1024);
        options.setCompactionStyle(CompactionStyle.LEVEL);
        // Misses matter: besides a cache's own, each new key and each new event id is one.
        options.setOptimizeFiltersForHits(false);
        options.setMemtablePrefixBloomSizeRatio(0.01);
        options.setMemtableWholeKeyFiltering(true);
        // Inline values make rows large. Kept apart from the keys, they are not copied by every compaction.
        boolean entries = storeName.equals(Words.of(Table.ENTRIES));
        options.setEnableBlobFiles(entries || storeName.equals(Words.of(Table.HISTORY)));
        options.setMinBlobSize(512);
        // The history is never overwritten, so it leaves no garbage.
        options.setEnableBlobGarbageCollection(entries);
        // Each flush leaves a file of such rows, and Kafka Streams would keep every one open.
        options.setMaxOpenFiles(1024);
    }

    @Override
    public void close(String storeName, Options options) {
        // The cache and the budget outlive any one store.
    }
}
