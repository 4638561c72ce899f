package dev.cacheledger.blob;

import dev.cacheledger.model.Namespace;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * The promises of {@link BudgetedBlobStore}, for a bucket that several nodes share. The order of use is in the bucket,
 * as {@link UseMarkers}, and any node may sweep at any time.
 */
public final class SharedBudgetBlobStore implements BlobStore {
    /** What the bucket holds. For one thread until it is published. */
    private static final class Totals {
        long unscoped;
        long scoped;
        long blobs;
        final Map<Namespace, Long> namespaces = new HashMap<>();

        void add(BlobKey key, long bytes, int count) {
            unscoped += key.scope() == null ? bytes : 0;
            scoped += key.scope() == null ? 0 : bytes;
            blobs += count;
            namespaces.merge(key.namespace(), bytes, Long::sum);
        }
    }

    private final BlobStore store;
    private final Bucket bucket;
    private final Budget budget;
    private final Budget.Pins pins;
    private final UseMarkers markers;

    /** How many of this node's readers and uploads hold each blob. */
    private final Map<BlobKey, Integer> held = new ConcurrentHashMap<>();

    private volatile Totals swept = new Totals();

    /** {@code store} keeps its blobs in {@code bucket}. */
    public SharedBudgetBlobStore(BlobStore store, Bucket bucket, Budget budget, Budget.Pins pins) {
        this.store = store;
        this.bucket = bucket;
        this.budget = budget;
        this.pins = pins;
        this.markers = new UseMarkers(bucket, budget.grace());
    }

    @Override
    public void put(BlobKey key, Upload upload) throws IOException {
        budget.checkFits(key, upload.size(), swept.scoped);
        hold(key);
        try {
            markers.mark(key);
            store.put(key, upload);
            markers.mark(key);
        } finally {
            release(key);
        }
    }

    @Override
    public Optional<BlobInfo> find(BlobKey key) throws IOException {
        return store.find(key);
    }

    @Override
    public Optional<BlobInfo> promise(BlobKey key) throws IOException {
        return markIfPresent(key) ? store.promise(key) : Optional.empty();
    }

    @Override
    public Optional<Blob> open(BlobKey key) throws IOException {
        if (!markIfPresent(key)) {
            return Optional.empty();
        }
        hold(key);
        return Blob.whileHeld(() -> store.open(key), () -> release(key));
    }

    @Override
    public boolean delete(BlobKey key) throws IOException {
        // In this order, an upload that comes between the two cannot be left without its marker.
        markers.forget(key);
        return store.delete(key);
    }

    @Override
    public void list(Consumer<BlobInfo> visitor) throws IOException {
        store.list(visitor);
    }

    /** As of this node's last sweep. */
    @Override
    public Usage usage() {
        Totals totals = swept;
        return new Usage(totals.namespaces, totals.blobs, budget.maxBytes());
    }

    /** Tells the other nodes what this one is still reading or uploading. Call it every second, not between sweeps. */
    public void renew() throws IOException {
        for (BlobKey key : held.keySet()) {
            markers.mark(key);
        }
    }

    /** Lists the bucket, evicts what is due, and returns how many blobs that was. For one thread on each node. */
    public int sweep(Consumer<BlobKey> evictions) throws IOException {
        Totals totals = new Totals();
        store.list(info -> totals.add(info.key(), info.size(), 1));
        int evicted = 0;
        try {
            if (exceeded(true, totals) || exceeded(false, totals)) {
                // Fixed before the pins are read: a blob that is pinned later is promised first, so it is used after
                // this.
                Instant cutoff = markers.cutoff();
                IdleBlobs idle = new IdleBlobs(bucket, cutoff, pins.current());
                // Sizes and candidates must come from one listing, or what another node evicted is made up for twice.
                totals.scoped = idle.bytes(true);
                totals.unscoped = idle.bytes(false);
                evicted =
                        shrink(true, idle, totals, cutoff, evictions) + shrink(false, idle, totals, cutoff, evictions);
                markers.removeDeadNotices(cutoff);
            }
        } finally {
            swept = totals;
        }
        return evicted;
    }

    private int shrink(boolean scoped, IdleBlobs idle, Totals totals, Instant cutoff, Consumer<BlobKey> evictions)
            throws IOException {
        int evicted = 0;
        for (IdleBlobs.Candidate blob : idle.oldestFirst(scoped)) {
            if (!exceeded(scoped, totals)) {
                break;
            }
            UseMarkers.Eviction eviction = held.containsKey(blob.key())
                    ? UseMarkers.Eviction.SPARED
                    : markers.evictIfIdle(blob.key(), cutoff, store);
            if (eviction != UseMarkers.Eviction.SPARED) {
                totals.add(blob.key(), -blob.size(), -1);
            }
            if (eviction == UseMarkers.Eviction.DONE) {
                evictions.accept(blob.key());
                evicted++;
            }
        }
        return evicted;
    }

    private boolean exceeded(boolean scoped, Totals totals) {
        return budget.exceeded(scoped, totals.unscoped, totals.scoped);
    }

    /** Records a use, unless the blob is absent. It may be evicted meanwhile, so the caller must still look for it. */
    private boolean markIfPresent(BlobKey key) throws IOException {
        if (!markers.isMarked(key) && store.find(key).isEmpty()) {
            return false;
        }
        markers.mark(key);
        return true;
    }

    private void hold(BlobKey key) {
        held.merge(key, 1, Integer::sum);
    }

    private void release(BlobKey key) {
        held.computeIfPresent(key, (unused, holders) -> holders == 1 ? null : holders - 1);
    }
}
