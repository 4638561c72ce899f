package dev.cacheledger.node;

import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.blob.BudgetedBlobStore;
import dev.cacheledger.streams.HeldPartition;
import dev.cacheledger.sweep.Sweeper;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Shares a data folder's budget between the blobs and the ledger, which is the log, the state and the snapshots. Whichever
 * has what was used least recently gives way.
 */
final class DiskKeeper {

    /** Space is freed from this part of the budget on. The rest takes the writes that come meanwhile. */
    private static final double HIGH = 0.8;

    /** From here on, blobs go without waiting for a sweep of the ledger. */
    private static final double URGENT = 0.9;

    private static final double NEARLY_FULL = 0.98;

    /** The ledger may always have this part, so that large blobs do not crowd out history. Blobs that have less are never urgent. */
    private static final double FLOOR = 0.2;

    /** A state needs room for itself, its snapshot, the next snapshot, and growth until the next sweep. */
    private static final int ROOM_PER_STATE = 4;

    /** A large folder takes long to measure, and long to fill. So a measurement is followed by a rest of this many times its length. */
    private static final int REST = 20;

    private final long budget;
    private final DiskGate gate;
    private final Supplier<FolderSizes> folder;
    private final List<HeldPartition> partitions;
    private final Storage storage;
    private final Sweeper sweeper;
    private volatile FolderSizes files;
    private volatile long restUntil = System.nanoTime();

    DiskKeeper(
            long budget,
            DiskGate gate,
            Supplier<FolderSizes> folder,
            List<HeldPartition> partitions,
            Storage storage,
            Sweeper sweeper) {
        this.budget = budget;
        this.gate = gate;
        this.folder = folder;
        this.partitions = partitions;
        this.storage = storage;
        this.sweeper = sweeper;
        this.files = folder.get();
    }

    /** Tells the gate how much room there is, and returns whether that is almost none for want of a sweep. */
    boolean pace() throws IOException {
        if (System.nanoTime() - restUntil >= 0) {
            measure();
        }
        DiskReading now = read();
        gate.adjust(now);
        return now.total() > NEARLY_FULL * budget && share(now).isPresent();
    }

    /** Keeps the blobs' own budget, and evicts those that are older than all of the ledger if the folder is filling. */
    void sweepBlobs(Consumer<BlobKey> evicted) throws IOException {
        BudgetedBlobStore store = storage.local();
        if (store == null) {
            return;
        }
        store.sweep(evicted);
        DiskReading now = read();
        boolean urgent = now.total() > URGENT * budget && store.diskBytes() > FLOOR * budget;
        double excess = now.total() - (urgent ? URGENT : HIGH) * budget;
        if (excess > 0) {
            double share = Math.max(0, 1 - excess / Math.max(1, store.diskBytes()));
            store.shrinkTo(
                    (long) (share * store.usage().bytes()),
                    urgent || now.ledger() <= FLOOR * budget
                            ? Instant.now()
                            : sweeper.oldest().orElse(Instant.EPOCH),
                    evicted);
        }
    }

    /** The part of the state that may be left, if a sweep is due. */
    OptionalDouble shareOfState() throws IOException {
        if (share(read()).isEmpty()) {
            return OptionalDouble.empty();
        }
        // The files may have been measured before the last sweep ended.
        measure();
        return share(read());
    }

    private OptionalDouble share(DiskReading now) throws IOException {
        double excess = now.total() - HIGH * budget;
        return excess > 0 && ledgerGivesWay(now)
                ? OptionalDouble.of(
                        Math.max(now.ledger() - excess, FLOOR * budget) / ROOM_PER_STATE / Math.max(1, now.live()))
                : OptionalDouble.empty();
    }

    private boolean ledgerGivesWay(DiskReading now) throws IOException {
        if (now.ledger() <= FLOOR * budget) {
            return false;
        } else if (now.total() > URGENT * budget && now.blobs() <= FLOOR * budget) {
            // The oldest blob may be a scoped one, which stays while the scopes are within their share.
            return true;
        }
        Optional<Instant> blobs =
                storage.local() == null ? Optional.empty() : storage.local().oldestIdle();
        return blobs.isEmpty() || sweeper.oldest().filter(blobs.get()::isAfter).isPresent();
    }

    private synchronized void measure() {
        long start = System.nanoTime();
        files = folder.get();
        long now = System.nanoTime();
        restUntil = now + REST * (now - start);
    }

    private DiskReading read() {
        FolderSizes files = this.files;
        long live = partitions.stream()
                .mapToLong(partition -> partition.stateBytes().orElse(files.state() / partitions.size()))
                .sum();
        return new DiskReading(files, live, storage.bytesInDataFolder().getAsLong());
    }
}
