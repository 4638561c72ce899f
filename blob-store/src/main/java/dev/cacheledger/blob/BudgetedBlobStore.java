package dev.cacheledger.blob;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Namespace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a store within a budget by deleting the blobs used least recently. It never deletes one that is open, within
 * its grace time, or pinned; rather than that, it stays over budget until {@link #sweep} can do better.
 */
public final class BudgetedBlobStore implements BlobStore, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BudgetedBlobStore.class);
    private static final int PAGE = 1000;

    /** Past this many, a reader saves the uses itself rather than wait for a sweep. */
    private static final int MAX_UNSAVED = 100_000;

    private final BlobStore store;
    private final Budget budget;
    private final Budget.Pins pins;
    private final InstantSource clock;
    private final BlobOrder order;
    private final RecentUses uses;
    private final Recount recount;

    /** Held while a blob is deleted, so that no reader or upload can start to use it halfway through. */
    private final KeyLocks locks = new KeyLocks();

    /** Held from taking uses out of memory until the order has them, and for each eviction, which looks in both. */
    private final Object saving = new Object();

    private volatile boolean closed;

    /** Keeps the order of use under {@code folder}. Only a store that has none yet is listed before this returns. */
    public BudgetedBlobStore(BlobStore store, Budget budget, Budget.Pins pins, Path folder, InstantSource clock)
            throws IOException {
        this.store = store;
        this.budget = budget;
        this.pins = pins;
        this.clock = clock;
        this.uses = new RecentUses(clock);
        this.order = new BlobOrder(folder.resolve("blob-order"));
        this.recount = new Recount(store, order, locks);
        Path journal = folder.resolve("blob-usage");
        if (order.totals().isEmpty() || Files.exists(journal)) {
            recount.run();
            recount.migrate(journal);
        } else {
            recountInBackground();
        }
    }

    @Override
    public void put(BlobKey key, Upload upload) throws IOException {
        budget.checkFits(key, upload.size(), order.bytes(true));
        hold(key);
        try {
            store.put(key, upload);
            synchronized (locks.of(key)) {
                order.put(new BlobOrder.Item(key, upload.size(), uses.stamp()));
            }
        } finally {
            uses.release(key);
        }
    }

    @Override
    public Optional<BlobInfo> find(BlobKey key) throws IOException {
        return store.find(key);
    }

    @Override
    public Optional<BlobInfo> promise(BlobKey key) throws IOException {
        return using(key, () -> store.promise(key));
    }

    @Override
    public Optional<byte[]> read(BlobKey key, int size) throws IOException {
        Optional<byte[]> bytes = using(key, () -> store.read(key, size));
        if (bytes.isEmpty()) {
            recount.removeIfMissing(key);
        }
        return bytes;
    }

    @Override
    public Optional<Blob> open(BlobKey key) throws IOException {
        hold(key);
        Optional<Blob> blob = openHeld(key, () -> store.open(key));
        if (blob.isEmpty()) {
            recount.removeIfMissing(key);
        }
        return blob;
    }

    @Override
    public Optional<Blob> openAtOnce(BlobKey key) throws IOException {
        return uses.unsaved() < MAX_UNSAVED && uses.hold(key)
                ? openHeld(key, () -> store.openAtOnce(key))
                : Optional.empty();
    }

    /** Bytes in memory need no hold: an eviction takes nothing from their reader. */
    @Override
    public Optional<Bytes> readAtOnce(BlobKey key) throws IOException {
        Optional<Bytes> bytes = uses.unsaved() < MAX_UNSAVED ? store.readAtOnce(key) : Optional.empty();
        bytes.ifPresent(unused -> uses.use(key));
        return bytes;
    }

    @Override
    public boolean delete(BlobKey key) throws IOException {
        synchronized (locks.of(key)) {
            boolean deleted = store.delete(key);
            order.remove(key);
            return deleted;
        }
    }

    @Override
    public void list(Consumer<BlobInfo> visitor) throws IOException {
        store.list(visitor);
    }

    @Override
    public Usage usage() {
        Map<Namespace, Long> bytes = new HashMap<>();
        order.totals().forEach((group, totals) -> bytes.merge(group.namespace(), totals.bytes(), Long::sum));
        return new Usage(
                bytes,
                order.totals().values().stream().mapToLong(BlobTotals::blobs).sum(),
                budget.maxBytes());
    }

    /** About what the blobs take as files. */
    public long diskBytes() {
        return order.totals().values().stream()
                .mapToLong(BlobTotals::diskBytesWithFolders)
                .sum();
    }

    /** When the least recently used blob was last used, if that is past its grace time. */
    public Optional<Instant> oldestIdle() throws IOException {
        return Stream.concat(order.oldest(false, 1).stream(), order.oldest(true, 1).stream())
                .map(item -> RecentUses.timeOf(item.stamp()))
                .min(Comparator.naturalOrder())
                .filter(time -> !time.isAfter(clock.instant().minus(budget.grace())));
    }

    /** Saves the order of use, evicts what is due, and returns how many blobs that was. Call it often, from one thread. */
    public int sweep(Consumer<BlobKey> evictions) throws IOException {
        if (order.takeEmptied()) {
            recountInBackground();
        }
        save();
        return shrinkTo(budget.maxBytes(), clock.instant(), evictions);
    }

    /** Evicts as if the budget were {@code maxBytes}, but nothing that was used after {@code lastUse}. For the thread that sweeps. */
    public int shrinkTo(long maxBytes, Instant lastUse, Consumer<BlobKey> evictions) throws IOException {
        Budget bound = budget.atMost(maxBytes);
        return shrink(true, bound, lastUse, evictions) + shrink(false, bound, lastUse, evictions);
    }

    @Override
    public void close() throws IOException {
        closed = true;
        try (order) {
            save();
        }
    }

    private int shrink(boolean scoped, Budget bound, Instant lastUse, Consumer<BlobKey> evictions) throws IOException {
        // Fixed before the pins are read: a blob that is pinned later is promised first, so it is used after this.
        long idleBefore = RecentUses.stampOf(
                Math.min(lastUse.toEpochMilli(), clock.millis() - budget.grace().toMillis()) + 1);
        long end = Math.min(idleBefore, uses.stamp());
        Set<BlobKey> pinned = null;
        int evicted = 0;
        while (exceeded(scoped, bound)) {
            List<BlobOrder.Item> idle = order.oldest(scoped, PAGE).stream()
                    .filter(item -> item.stamp() < end)
                    .toList();
            if (idle.isEmpty()) {
                break;
            }
            pinned = pinned == null ? pins.current() : pinned;
            for (BlobOrder.Item item : idle) {
                if (exceeded(scoped, bound) && evict(item, pinned)) {
                    evictions.accept(item.key());
                    evicted++;
                }
            }
        }
        return evicted;
    }

    /** A blob that has to stay goes to the back of the order. */
    private boolean evict(BlobOrder.Item item, Set<BlobKey> pinned) throws IOException {
        BlobKey key = item.key();
        synchronized (saving) {
            synchronized (locks.of(key)) {
                if (!order.find(key).equals(Optional.of(item))) {
                    return false;
                } else if (pinned.contains(key) || !uses.beginEviction(key)) {
                    order.put(new BlobOrder.Item(key, item.size(), uses.stamp()));
                    return false;
                }
                try {
                    return delete(key);
                } finally {
                    uses.endEviction();
                }
            }
        }
    }

    private boolean exceeded(boolean scoped, Budget bound) {
        return bound.exceeded(scoped, order.bytes(false), order.bytes(true));
    }

    private void hold(BlobKey key) throws IOException {
        if (uses.unsaved() >= MAX_UNSAVED) {
            save();
        }
        synchronized (locks.of(key)) {
            uses.hold(key);
        }
    }

    /** Holds a blob while it is looked at, and notes a use if it is there. */
    private <T> Optional<T> using(BlobKey key, IOSupplier<Optional<T>> look) throws IOException {
        hold(key);
        try {
            Optional<T> found = look.get();
            found.ifPresent(unused -> uses.use(key));
            return found;
        } finally {
            uses.release(key);
        }
    }

    /** A blob is in use until it is closed. */
    private Optional<Blob> openHeld(BlobKey key, Blob.Opening opening) throws IOException {
        return Blob.whileHeld(
                () -> opening.open().map(blob -> blob.alsoOnClose(() -> uses.use(key))), () -> uses.release(key));
    }

    private void save() throws IOException {
        synchronized (saving) {
            for (Map.Entry<BlobKey, Long> use : uses.takeUnsaved().entrySet()) {
                BlobKey key = use.getKey();
                synchronized (locks.of(key)) {
                    Optional<BlobOrder.Item> known = order.find(key);
                    Optional<Long> size = known.isPresent()
                            ? known.map(BlobOrder.Item::size)
                            : store.find(key).map(BlobInfo::size);
                    if (size.isPresent()) {
                        order.put(new BlobOrder.Item(
                                key,
                                size.get(),
                                Math.max(
                                        use.getValue(),
                                        known.map(BlobOrder.Item::stamp).orElse(0L))));
                    }
                }
            }
        }
    }

    private void recountInBackground() {
        Thread thread = new Thread(
                () -> {
                    try {
                        recount.run();
                    } catch (IOException e) {
                        if (!closed) {
                            LOG.warn("Could not count the blobs again", e);
                        }
                    }
                },
                "cacheledger: count the blobs");
        thread.setDaemon(true);
        thread.start();
    }
}
