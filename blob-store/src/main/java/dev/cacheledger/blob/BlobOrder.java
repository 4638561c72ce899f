package dev.cacheledger.blob;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cacheledger.files.Folders;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rocks.RocksDbLibrary;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.CompressionType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Status;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Every blob's size and last use, in RocksDB, in the order of that use. Scoped and unscoped blobs have an order each. It
 * can be counted again from the blobs, so it is never synced, and is emptied if it is found to be damaged.
 */
final class BlobOrder implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BlobOrder.class);

    /** A blob's path to its size and stamp. */
    private static final byte BY_PATH = 'b';

    /** A stamp and a path to a size. */
    private static final byte UNSCOPED_BY_USE = 'u';

    private static final byte SCOPED_BY_USE = 's';

    /** A {@link Group} to its totals. */
    private static final byte TOTALS = 't';

    private static final long BUFFER_BYTES = 4L << 20;

    /** {@code stamp} is that of its last use; see {@link RecentUses#stampOf}. */
    record Item(BlobKey key, long size, long stamp) {}

    /** The scoped, or the unscoped, blobs of one namespace. */
    record Group(Namespace namespace, boolean scoped) {}

    private interface Call<T> {
        T run(RocksDB db) throws RocksDBException;
    }

    private final Path folder;
    private final BloomFilter filter;
    private final Options options;
    private final WriteOptions unsynced;
    private final Map<Group, BlobTotals> totals = new ConcurrentHashMap<>();
    private final AtomicLong scopedBytes = new AtomicLong();
    private final AtomicLong unscopedBytes = new AtomicLong();
    private @Nullable RocksDB db;
    private boolean emptied;

    BlobOrder(Path folder) throws IOException {
        RocksDbLibrary.load();
        this.folder = folder;
        this.filter = new BloomFilter(10);
        this.unsynced = new WriteOptions();
        this.options = new Options()
                .setCreateIfMissing(true)
                .setAllowFAllocate(false)
                .setWriteBufferSize(BUFFER_BYTES)
                .setTargetFileSizeBase(2 * BUFFER_BYTES)
                .setMaxBytesForLevelBase(4 * BUFFER_BYTES)
                .setCompressionType(CompressionType.LZ4_COMPRESSION)
                .setTableFormatConfig(new BlockBasedTableConfig().setFilterPolicy(filter))
                .setMaxOpenFiles(256)
                .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
                .setKeepLogFileNum(2);
        try {
            open();
        } catch (RocksDBException e) {
            startAnew(e);
        }
    }

    /** Whether it has been emptied since this was last asked. */
    synchronized boolean takeEmptied() {
        boolean was = emptied;
        emptied = false;
        return was;
    }

    Map<Group, BlobTotals> totals() {
        return Collections.unmodifiableMap(totals);
    }

    long bytes(boolean scoped) {
        return (scoped ? scopedBytes : unscopedBytes).get();
    }

    synchronized Optional<Item> find(BlobKey key) throws IOException {
        byte[] path = byPath(key);
        // The binding's get throws and catches a C++ exception at each miss, and most uploads are of new blobs.
        return call(open -> Optional.ofNullable(open.keyMayExist(path, null) ? open.get(path) : null)
                .map(row -> itemOf(key, row)));
    }

    synchronized void put(Item item) throws IOException {
        replace(item.key, item);
    }

    synchronized void remove(BlobKey key) throws IOException {
        replace(key, null);
    }

    /** Up to {@code limit} scoped or unscoped blobs, the oldest first. */
    synchronized List<Item> oldest(boolean scoped, int limit) throws IOException {
        byte[] first = {orderOf(scoped)};
        return call(open -> scan(
                open,
                first,
                limit,
                (key, row) -> new Item(
                        keyIn(key, 1 + Long.BYTES),
                        ByteBuffer.wrap(row).getLong(),
                        ByteBuffer.wrap(key).getLong(1))));
    }

    /** Up to {@code limit} blobs whose paths follow {@code path}. */
    synchronized List<BlobKey> after(String path, int limit) throws IOException {
        return call(open -> scan(open, tagged(BY_PATH, path + '\0'), limit, (key, row) -> keyIn(key, 1)));
    }

    @Override
    public synchronized void close() {
        closeDatabase();
        options.close();
        unsynced.close();
        filter.close();
    }

    private void replace(BlobKey key, @Nullable Item next) throws IOException {
        Item old = find(key).orElse(null);
        if (old == null && next == null) {
            return;
        }
        Group group = new Group(key.namespace(), key.scope() != null);
        BlobTotals before = totals.getOrDefault(group, BlobTotals.NONE);
        BlobTotals without = old == null ? before : before.plus(old.size, -1);
        BlobTotals after = next == null ? without : without.plus(next.size, 1);
        call(open -> {
            try (WriteBatch rows = new WriteBatch()) {
                if (old != null) {
                    rows.delete(byUse(old));
                }
                if (next == null) {
                    rows.delete(byPath(key));
                } else {
                    rows.put(byPath(key), longs(next.size, next.stamp));
                    rows.put(byUse(next), longs(next.size));
                }
                byte[] name = tagged(TOTALS, (char) orderOf(group.scoped) + group.namespace.name());
                if (after.blobs() == 0) {
                    rows.delete(name);
                } else if (!after.equals(before)) {
                    rows.put(name, longs(after.bytes(), after.blobs(), after.diskBytes()));
                }
                open.write(unsynced, rows);
            }
            return true;
        });
        count(group, after);
    }

    private void count(Group group, BlobTotals now) {
        BlobTotals before = now.blobs() == 0 ? totals.remove(group) : totals.put(group, now);
        (group.scoped ? scopedBytes : unscopedBytes).addAndGet(now.bytes() - (before == null ? 0 : before.bytes()));
    }

    private void open() throws IOException, RocksDBException {
        db = RocksDB.open(options, Files.createDirectories(folder).toString());
        scan(db, new byte[] {TOTALS}, Integer.MAX_VALUE, (key, row) -> {
                    ByteBuffer sums = ByteBuffer.wrap(row);
                    return Map.entry(
                            new Group(
                                    new Namespace(new String(key, 2, key.length - 2, US_ASCII)),
                                    key[1] == SCOPED_BY_USE),
                            new BlobTotals(sums.getLong(), sums.getLong(), sums.getLong()));
                })
                .forEach(group -> count(group.getKey(), group.getValue()));
    }

    private void startAnew(RocksDBException cause) throws IOException {
        LOG.warn(
                "The order of the blobs in {} is lost, and they will be counted again: {}", folder, cause.getMessage());
        closeDatabase();
        Folders.delete(folder);
        List.copyOf(totals.keySet()).forEach(group -> count(group, BlobTotals.NONE));
        emptied = true;
        try {
            open();
        } catch (RocksDBException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    private void closeDatabase() {
        if (db != null) {
            db.close();
            db = null;
        }
    }

    private <T> T call(Call<T> call) throws IOException {
        if (db == null) {
            throw new IOException("the order of the blobs is closed");
        }
        try {
            return call.run(db);
        } catch (RocksDBException e) {
            if (e.getStatus() != null && e.getStatus().getCode() == Status.Code.Corruption) {
                startAnew(e);
                throw new StoreUnavailable("the order of the blobs was damaged", e);
            }
            throw new IOException(e.getMessage(), e);
        }
    }

    /** The rows from {@code first} on that have its tag. */
    private static <T> List<T> scan(RocksDB db, byte[] first, int limit, BiFunction<byte[], byte[], T> read)
            throws RocksDBException {
        List<T> found = new ArrayList<>();
        try (RocksIterator rows = db.newIterator()) {
            for (rows.seek(first); rows.isValid() && found.size() < limit && rows.key()[0] == first[0]; rows.next()) {
                found.add(read.apply(rows.key(), rows.value()));
            }
            rows.status();
        }
        return found;
    }

    private static Item itemOf(BlobKey key, byte[] row) {
        ByteBuffer fields = ByteBuffer.wrap(row);
        return new Item(key, fields.getLong(), fields.getLong());
    }

    private static BlobKey keyIn(byte[] row, int from) {
        return BlobKey.fromPath(new String(row, from, row.length - from, US_ASCII))
                .orElseThrow();
    }

    private static byte orderOf(boolean scoped) {
        return scoped ? SCOPED_BY_USE : UNSCOPED_BY_USE;
    }

    private static byte[] byPath(BlobKey key) {
        return tagged(BY_PATH, key.path());
    }

    private static byte[] byUse(Item item) {
        byte[] path = item.key.path().getBytes(US_ASCII);
        return ByteBuffer.allocate(1 + Long.BYTES + path.length)
                .put(orderOf(item.key.scope() != null))
                .putLong(item.stamp)
                .put(path)
                .array();
    }

    private static byte[] tagged(byte tag, String text) {
        return ((char) tag + text).getBytes(US_ASCII);
    }

    private static byte[] longs(long... numbers) {
        ByteBuffer bytes = ByteBuffer.allocate(numbers.length * Long.BYTES);
        bytes.asLongBuffer().put(numbers);
        return bytes.array();
    }
}
