package dev.cacheledger.blob;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Keeps a store within a budget by deleting the blobs used least recently. It never deletes one that is open, within
 * its grace time, or pinned; rather than that, it stays over budget until {@link #sweep} can do better.
 */
public final class BudgetedBlobStore implements BlobStore {
    private static final int BATCH = 1000;
    /** A blob costs about 300 bytes of heap here, and they get a quarter of it. */
    private static final long MAX_BLOBS = Runtime.getRuntime().maxMemory() / 4 / 300;

    private final BlobStore store;
    private final Budget budget;
    private final Budget.Pins pins;
    private final InstantSource clock;
    private final UsageJournal journal;
    private final Recency recency = new Recency();
    /** Held while a blob is deleted, so that taking hold of it comes wholly before or wholly after. */
    private final KeyLocks locks = new KeyLocks();

    /** Lists the store, and takes the order of use from {@code journalFile}. */
    public BudgetedBlobStore(BlobStore store, Budget budget, Budget.Pins pins, Path journalFile, InstantSource clock)
            throws IOException {
        this.store = store;
        this.budget = budget;
        this.pins = pins;
        this.clock = clock;
        this.journal = new UsageJournal(journalFile);
        Map<BlobKey, Long> used = journal.read();
        Map<BlobKey, Long> sizes = new HashMap<>();
        store.list(info -> {
            sizes.put(info.key(), info.size());
            used.putIfAbsent(info.key(), info.modified().toEpochMilli());
        });
        used.keySet().retainAll(sizes.keySet());
        used.entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .forEach(use -> recency.use(use.getKey(), requireNonNull(sizes.get(use.getKey())), use.getValue(), 0));
    }

    @Override
    public void put(BlobKey key, Upload upload) throws IOException {
        budget.checkFits(key, upload.size(), recency.bytes(true));
        synchronized (locks.of(key)) {
            recency.use(key, upload.size(), clock.millis(), 1);
        }
        try {
            store.put(key, upload);
        } catch (IOException | RuntimeException e) {
            letGo(key);
            forgetIfGone(key);
            throw e;
        }
        letGo(key);
    }

    @Override
    public Optional<BlobInfo> find(BlobKey key) throws IOException {
        return store.find(key);
    }

    @Override
    public Optional<BlobInfo> promise(BlobKey key) throws IOException {
        boolean known = hold(key);
        try {
            return store.promise(key);
        } finally {
            if (known) {
                letGo(key);
            }
        }
    }

    @Override
    public Optional<Blob> open(BlobKey key) throws IOException {
        if (!hold(key)) {
            return store.open(key);
        }
        Optional<Blob> blob = Optional.empty();
        try {
            blob = Blob.whileHeld(() -> store.open(key), () -> letGo(key));
            return blob;
        } finally {
            if (blob.isEmpty()) {
                forgetIfGone(key);
            }
        }
    }

    /** It cannot wait for a lock, so a sweep forgets a blob before it deletes it, and one that is forgotten is not held. */
    @Override
    public Optional<Blob> openAtOnce(BlobKey key) throws IOException {
        if (!recency.useAgain(key, clock.millis(), 1)) {
            return Optional.empty();
        }
        return Blob.whileHeld(() -> store.openAtOnce(key), () -> letGo(key));
    }

    @Override
    public boolean delete(BlobKey key) throws IOException {
        synchronized (locks.of(key)) {
            boolean deleted = store.delete(key);
            recency.forget(key);
            return deleted;
        }
    }

    @Override
    public void list(Consumer<BlobInfo> visitor) throws IOException {
        store.list(visitor);
    }

    @Override
    public Usage usage() {
        return new Usage(
                recency.bytes(false) + recency.bytes(true),
                (long) recency.count(false) + recency.count(true),
                budget.maxBytes());
    }

    /** Saves the order of use, evicts what is due, and returns how many blobs that was. Call it often, from one thread. */
    public int sweep() throws IOException {
        int evicted = shrink(true) + shrink(false);
        journal.save(recency);
        return evicted;
    }

    private int shrink(boolean scoped) throws IOException {
        // Fixed before the pins are read: a blob that is pinned later is promised first, so it is used after this.
        long cutoff = clock.millis() - budget.grace().toMillis();
        if (!exceeded(scoped) || recency.idle(scoped, cutoff, Set.of(), 1).isEmpty()) {
            return 0;
        }
        Set<BlobKey> pinned = pins.current();
        int evicted = 0;
        List<BlobKey> batch;
        do {
            batch = recency.idle(scoped, cutoff, pinned, BATCH);
            for (BlobKey key : batch) {
                synchronized (locks.of(key)) {
                    if (exceeded(scoped) && recency.forgetIfIdle(key, cutoff)) {
                        store.delete(key);
                        evicted++;
                    }
                }
            }
        } while (batch.size() == BATCH && exceeded(scoped));
        return evicted;
    }

    private boolean exceeded(boolean scoped) {
        return budget.exceeded(scoped, recency.bytes(false), recency.bytes(true))
                || recency.count(scoped) > (scoped ? MAX_BLOBS / 4 : MAX_BLOBS);
    }

    private boolean hold(BlobKey key) {
        synchronized (locks.of(key)) {
            return recency.useAgain(key, clock.millis(), 1);
        }
    }

    private void letGo(BlobKey key) {
        long now = clock.millis();
        if (recency.useAgain(key, now, -1)) {
            journal.note(key, now);
        }
    }

    private void forgetIfGone(BlobKey key) throws IOException {
        synchronized (locks.of(key)) {
            if (recency.isIdle(key, Long.MAX_VALUE) && store.find(key).isEmpty()) {
                recency.forget(key);
            }
        }
    }
}
