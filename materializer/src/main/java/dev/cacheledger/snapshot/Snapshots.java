package dev.cacheledger.snapshot;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.blob.FolderShelf;
import dev.cacheledger.blob.Shelf;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Checkpoint;
import dev.cacheledger.state.Row;
import dev.cacheledger.state.Table;
import dev.cacheledger.state.TableReader;
import dev.cacheledger.state.Tables;
import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One log's snapshots. Each is a partition's tables at a checkpoint, under the name {@code LOG/PARTITION/OFFSET-CHECKSUM.snapshot}. */
public final class Snapshots {
    private static final Pattern NAME = Pattern.compile("(\\d{18})-([0-9a-f]{8})\\.snapshot");

    /** Held for a sweep and for a check. Each needs room for a second state, and a check needs the log left as it is. */
    public final Lock turn = new ReentrantLock(true);

    /** Whether writes are about to be refused for want of a sweep, so that a check must give up its turn. */
    public volatile boolean sweepIsUrgent;

    private final Set<Integer> unsound = ConcurrentHashMap.newKeySet();
    private final Shelf shelf;
    private final String log;

    /** {@code log} changes whenever the topic is made anew. */
    public Snapshots(Shelf shelf, String log) {
        this.shelf = shelf;
        this.log = log;
    }

    /** The checkpoints of a partition's snapshots, the latest first. They are given the id {@code as}. */
    public List<Checkpoint> list(int partition, String as) throws IOException {
        return shelf.list(folder(partition)).stream()
                .map(item -> NAME.matcher(item.name()))
                .filter(Matcher::matches)
                .map(name -> new Checkpoint(as, Long.parseLong(name.group(1)), Long.parseLong(name.group(2), 16)))
                .sorted(Comparator.comparingLong(Checkpoint::next).reversed())
                .toList();
    }

    /** Makes a snapshot durable, and only then deletes the earlier ones. */
    public void save(int partition, TableReader tables) throws IOException {
        Checkpoint at = requireNonNull(Checkpoint.read(tables));
        for (Shelf.Item item : shelf.list(folder(partition))) {
            if (item.name().endsWith(FolderShelf.DRAFT)) {
                shelf.delete(folder(partition) + "/" + item.name());
            }
        }
        shelf.put(name(partition, at), out -> SnapshotFormat.write(name(partition, at), tables, out));
        unsound.remove(partition);
        for (Checkpoint other : list(partition, at.log())) {
            if (other.next() < at.next()) {
                shelf.delete(name(partition, other));
            }
        }
    }

    /** Reads a snapshot through, and says what is wrong with it, if anything. */
    public Optional<String> damage(int partition, Checkpoint at) throws IOException {
        try {
            read(partition, at, (table, row) -> {});
            return Optional.empty();
        } catch (SnapshotFormat.Damaged e) {
            return Optional.of("the snapshot " + shelf.locate(name(partition, at)) + " " + e.getMessage());
        }
    }

    /** Fills empty tables. They get their checkpoint last, so what a failure leaves is never taken for a state. */
    public void load(int partition, Checkpoint at, Tables into, Runnable eachBatch) throws IOException {
        Batch batch = new Batch(into);
        read(partition, at, (table, row) -> {
            batch.put(table, row.key(), row.value());
            if (batch.isFull()) {
                eachBatch.run();
                batch.commit();
            }
        });
        at.write(batch);
        batch.commit();
    }

    /** Notes that a partition has been found to have no sound snapshot. */
    public void noteUnsound(int partition) {
        unsound.add(partition);
    }

    public boolean isUnsound(int partition) {
        return unsound.contains(partition);
    }

    public long bytes(int partition) throws IOException {
        return shelf.list(folder(partition)).stream()
                .mapToLong(Shelf.Item::size)
                .sum();
    }

    public String locate(int partition) {
        return shelf.locate(folder(partition));
    }

    private void read(int partition, Checkpoint at, BiConsumer<Table, Row> visitor) throws IOException {
        try (InputStream in = shelf.open(name(partition, at))) {
            SnapshotFormat.read(name(partition, at), in, visitor);
        }
    }

    private String name(int partition, Checkpoint at) {
        return String.format(Locale.ROOT, "%s/%018d-%08x.snapshot", folder(partition), at.next(), at.checksum());
    }

    private String folder(int partition) {
        return log + "/" + partition;
    }
}
