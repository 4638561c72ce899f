package dev.cacheledger.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.files.Folders;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.Row;
import dev.cacheledger.state.Rows;
import dev.cacheledger.state.Table;
import dev.cacheledger.state.Tables;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.StampedLock;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Snapshot;
import org.rocksdb.Status;
import org.rocksdb.WriteBatch;

/** Tables in one RocksDB database. It can be closed while other threads read, whose reads then fail. */
public final class RocksTables implements Tables, AutoCloseable {
    /** The file without which RocksDB sees no database. */
    private static final String ROOT_FILE = "CURRENT";

    private static final ThreadLocal<Buffers> BUFFERS = ThreadLocal.withInitial(
            () -> new Buffers(ByteBuffer.allocateDirect(4096), ByteBuffer.allocateDirect(16 * 1024)));

    private record Buffers(ByteBuffer key, ByteBuffer value) {}

    private final RocksOptions options;
    private final RocksDB db;
    private final List<ColumnFamilyHandle> families = new ArrayList<>();
    private final Set<RocksIterator> iterators = ConcurrentHashMap.newKeySet();
    private final Set<Moment> moments = ConcurrentHashMap.newKeySet();
    private final CompactRangeOptions compacting;

    /** RocksDB crashes the process if it is used after it was closed. */
    private final StampedLock closing = new StampedLock();

    private boolean closed;
    private volatile @Nullable Damaged damage;

    private interface Call<T> {
        T run() throws RocksDBException;
    }

    /** Opens the database in {@code folder}, or starts an empty one. */
    public RocksTables(Path folder, RocksOptions options) throws IOException {
        if (!Files.exists(folder.resolve(ROOT_FILE))) {
            Folders.delete(folder);
        }
        this.options = options;
        List<ColumnFamilyDescriptor> descriptors = List.of(
                new ColumnFamilyDescriptor(RocksDB.DEFAULT_COLUMN_FAMILY, options.rows),
                new ColumnFamilyDescriptor("values".getBytes(US_ASCII), options.values));
        try {
            this.db = RocksDB.open(
                    options.database, Files.createDirectories(folder).toString(), descriptors, families);
        } catch (RocksDBException e) {
            throw failure(e);
        }
        this.compacting = new CompactRangeOptions()
                .setBottommostLevelCompaction(CompactRangeOptions.BottommostLevelCompaction.kForceOptimized);
    }

    /** A file of the database is missing, or is not what was written. */
    public static final class Damaged extends IOException {
        private static final long serialVersionUID = 1;

        Damaged(RocksDBException cause) {
            super(cause.getMessage(), cause);
        }
    }

    /** Deletes a closed database, so that a crash leaves all of it or none. */
    public static void destroy(Path folder) throws IOException {
        Files.deleteIfExists(folder.resolve(ROOT_FILE));
        Folders.delete(folder);
    }

    @Override
    public byte @Nullable [] get(Table table, byte[] key) {
        return get(options.reads, table, key);
    }

    @Override
    public void write(Batch batch) {
        whileOpen(() -> {
            try (WriteBatch rows = new WriteBatch()) {
                batch.<RocksDBException>forEach((table, key, value) -> {
                    if (value == null) {
                        rows.delete(familyOf(table), tagged(table, key));
                    } else {
                        rows.put(familyOf(table), tagged(table, key), value);
                    }
                });
                db.write(options.unlogged, rows);
            }
            return true;
        });
    }

    @Override
    public void delete(Table table, byte[] first, byte[] end) {
        whileOpen(() -> {
            db.deleteRange(familyOf(table), options.unlogged, tagged(table, first), tagged(table, end));
            // This frees the space now, and not at some later compaction.
            db.deleteFilesInRanges(familyOf(table), List.of(tagged(table, first), tagged(table, end)), false);
            return true;
        });
    }

    @Override
    public Rows scan(Table table, byte[] first, byte[] last, Direction direction) {
        return scan(options.reads, table, first, last, direction);
    }

    @Override
    public Frozen freeze() {
        return whileOpen(() -> new Moment(db.getSnapshot()));
    }

    /** Rewrites every file, without what has been deleted. Meanwhile the files take up to twice their room. */
    public void compact() {
        whileOpen(() -> {
            for (ColumnFamilyHandle family : families) {
                db.compactRange(family, null, null, compacting);
            }
            return true;
        });
    }

    /** What the rows take on the disk, or will once they are written out. */
    public long bytes() {
        return whileOpen(() -> db.getAggregatedLongProperty("rocksdb.live-sst-files-size")
                + db.getAggregatedLongProperty("rocksdb.cur-size-all-mem-tables"));
    }

    /** Writes the buffers out. */
    public void flush() {
        whileOpen(() -> {
            try (FlushOptions waiting = new FlushOptions().setWaitForFlush(true)) {
                db.flush(waiting, families);
            }
            return true;
        });
    }

    /** What any thread has found to be damaged, if anything. */
    public @Nullable Damaged damage() {
        return damage;
    }

    /** Writes the buffers out, if the disk allows. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        compacting.setCanceled(true);
        long stamp = closing.writeLock();
        try {
            closed = true;
            iterators.forEach(RocksIterator::close);
            moments.forEach(Moment::release);
            compacting.close();
            families.forEach(ColumnFamilyHandle::close);
            db.close();
        } finally {
            closing.unlockWrite(stamp);
        }
    }

    private byte @Nullable [] get(ReadOptions reads, Table table, byte[] key) {
        return whileOpen(() -> Optional.ofNullable(find(reads, table, key))).orElse(null);
    }

    private Rows scan(ReadOptions reads, Table table, byte[] first, byte[] last, Direction direction) {
        return whileOpen(() ->
                new Scan(db.newIterator(familyOf(table), reads), tagged(table, first), tagged(table, last), direction));
    }

    /** With arrays, RocksDB's binding throws and catches a C++ exception at each miss, which doubles its cost. */
    private byte @Nullable [] find(ReadOptions reads, Table table, byte[] key) throws RocksDBException {
        Buffers own = BUFFERS.get();
        int size = db.get(
                familyOf(table), reads, own.key.clear().put(table.tag).put(key).flip(), own.value.clear());
        if (size == RocksDB.NOT_FOUND) {
            return null;
        } else if (size > own.value.capacity()) {
            return db.get(familyOf(table), reads, tagged(table, key));
        }
        byte[] value = new byte[size];
        own.value.get(0, value);
        return value;
    }

    private <T> T whileOpen(Call<T> call) {
        long stamp = closing.readLock();
        try {
            if (closed) {
                throw new IllegalStateException("the tables are closed");
            }
            return call.run();
        } catch (RocksDBException e) {
            throw new UncheckedIOException(failure(e));
        } finally {
            closing.unlockRead(stamp);
        }
    }

    private IOException failure(RocksDBException cause) {
        Status status = cause.getStatus();
        if (status == null || status.getCode() != Status.Code.Corruption) {
            return new IOException(cause.getMessage(), cause);
        }
        Damaged found = new Damaged(cause);
        damage = found;
        return found;
    }

    /** The tables whose keys only rise are kept apart, so that their files need no merging. */
    private ColumnFamilyHandle familyOf(Table table) {
        return families.get(table == Table.VALUES || table == Table.TRAIL ? 1 : 0);
    }

    private static byte[] tagged(Table table, byte[] key) {
        return ByteBuffer.allocate(1 + key.length).put(table.tag).put(key).array();
    }

    private final class Moment implements Frozen {
        private final Snapshot snapshot;
        private final ReadOptions reads;

        Moment(Snapshot snapshot) {
            this.snapshot = snapshot;
            this.reads = new ReadOptions().setSnapshot(snapshot);
            moments.add(this);
        }

        @Override
        public byte @Nullable [] get(Table table, byte[] key) {
            return RocksTables.this.get(reads, table, key);
        }

        @Override
        public Rows scan(Table table, byte[] first, byte[] last, Direction direction) {
            return RocksTables.this.scan(reads, table, first, last, direction);
        }

        @Override
        public void close() {
            long stamp = closing.readLock();
            release();
            closing.unlockRead(stamp);
        }

        void release() {
            if (moments.remove(this)) {
                db.releaseSnapshot(snapshot);
                reads.close();
            }
        }
    }

    private final class Scan implements Rows {
        private final RocksIterator at;
        private final byte[] low;
        private final byte[] high;
        private final boolean backward;
        private @Nullable Row head;

        Scan(RocksIterator at, byte[] low, byte[] high, Direction direction) throws RocksDBException {
            this.at = at;
            this.low = low;
            this.high = high;
            this.backward = direction == Direction.BACKWARD;
            iterators.add(at);
            if (backward) {
                at.seekForPrev(high);
            } else {
                at.seek(low);
            }
            read();
        }

        @Override
        public boolean hasNext() {
            return head != null;
        }

        @Override
        public Row next() {
            Row row = requireNonNull(head);
            return whileOpen(() -> {
                if (backward) {
                    at.prev();
                } else {
                    at.next();
                }
                read();
                return row;
            });
        }

        @Override
        public void close() {
            long stamp = closing.readLock();
            iterators.remove(at);
            at.close();
            closing.unlockRead(stamp);
        }

        /** An iterator that meets a damaged file looks as if it had ended, and only its status tells. */
        private void read() throws RocksDBException {
            head = null;
            if (!at.isValid()) {
                at.status();
                return;
            }
            byte[] key = at.key();
            if (Arrays.compareUnsigned(key, low) >= 0 && Arrays.compareUnsigned(key, high) <= 0) {
                head = new Row(Arrays.copyOfRange(key, 1, key.length), at.value());
            }
        }
    }
}
