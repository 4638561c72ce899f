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
    private final LruIndex lru = new LruIndex();
    /** Held while a blob is deleted, so that no reader or upload can start to use it halfway through. */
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
                .forEach(use -> lru.use(use.getKey(), requireNonNull(sizes.get(use.getKey())), use.getValue(), 0));
    }

    @Override
    public void put(BlobKey key, Upload upload) throws IOException {
        budget.checkFits(key, upload.size(), lru.bytes(true));
        synchronized (locks.of(key)) {
            lru.use(key, upload.size(), clock.millis(), 1);
        }
        try {
            store.put(key, upload);
        } catch (IOException | RuntimeException e) {
            release(key);
            forgetIfGone(key);
            throw e;
        }
        release(key);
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
                release(key);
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
            blob = Blob.whileHeld(() -> store.open(key), () -> release(key));
            return blob;
        } finally {
            if (blob.isEmpty()) {
                forgetIfGone(key);
            }
        }
    }

    /** Takes no key lock. That is safe because a sweep unindexes a blob before deleting it, and this opens only indexed ones. */
    @Override
    public Optional<Blob> openAtOnce(BlobKey key) throws IOException {
        if (!lru.useAgain(key, clock.millis(), 1)) {
            return Optional.empty();
        }
        return Blob.whileHeld(() -> store.openAtOnce(key), () -> release(key));
    }

    @Override
    public boolean delete(BlobKey key) throws IOException {
        synchronized (locks.of(key)) {
            boolean deleted = store.delete(key);
            lru.forget(key);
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
                lru.bytes(false) + lru.bytes(true), (long) lru.count(false) + lru.count(true), budget.maxBytes());
    }

    /** Saves the order of use, evicts what is due, and returns how many blobs that was. Call it often, from one thread. */
    public int sweep() throws IOException {
        int evicted = shrink(true) + shrink(false);
        journal.save(lru);
        return evicted;
    }

    private int shrink(boolean scoped) throws IOException {
        // Fixed before the pins are read: a blob that is pinned later is promised first, so it is used after this.
        long cutoff = clock.millis() - budget.grace().toMillis();
        if (!exceeded(scoped) || lru.idle(scoped, cutoff, Set.of(), 1).isEmpty()) {
            return 0;
        }
        Set<BlobKey> pinned = pins.current();
        int evicted = 0;
        List<BlobKey> batch;
        do {
            batch = lru.idle(scoped, cutoff, pinned, BATCH);
            for (BlobKey key : batch) {
                synchronized (locks.of(key)) {
                    if (exceeded(scoped) && lru.forgetIfIdle(key, cutoff)) {
                        store.delete(key);
                        evicted++;
                    }
                }
            }
        } while (batch.size() == BATCH && exceeded(scoped));
        return evicted;
    }

    private boolean exceeded(boolean scoped) {
        return budget.exceeded(scoped, lru.bytes(false), lru.bytes(true))
                || lru.count(scoped) > (scoped ? MAX_BLOBS / 4 : MAX_BLOBS);
    }

    private boolean hold(BlobKey key) {
        synchronized (locks.of(key)) {
            return lru.useAgain(key, clock.millis(), 1);
        }
    }

    private void release(BlobKey key) {
        long now = clock.millis();
        if (lru.useAgain(key, now, -1)) {
            journal.note(key, now);
        }
    }

    private void forgetIfGone(BlobKey key) throws IOException {
        synchronized (locks.of(key)) {
            if (lru.isIdle(key, Long.MAX_VALUE) && store.find(key).isEmpty()) {
                lru.forget(key);
            }
        }
    }
}
