package dev.cacheledger.blob;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toSet;

import dev.cacheledger.blob.BucketUses.Use;
import dev.cacheledger.model.Namespace;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOFunction;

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

    private static final int BATCHES_AT_ONCE = 4;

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
            markers.mark(List.of(key));
            store.put(key, upload);
            markers.mark(List.of(key));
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
        return promiseEach(List.of(key)).get(0);
    }

    @Override
    public List<Optional<BlobInfo>> promiseEach(List<BlobKey> keys) throws IOException {
        Set<BlobKey> marked = markPresent(keys);
        return each(keys, key -> marked.contains(key) ? store.promise(key) : Optional.empty());
    }

    @Override
    public <A, R> List<R> each(List<A> items, IOFunction<A, R> step) throws IOException {
        return store.each(items, step);
    }

    @Override
    public Optional<Blob> open(BlobKey key) throws IOException {
        if (markPresent(List.of(key)).isEmpty()) {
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
        markers.removeSpentNotices();
        markers.mark(held.keySet());
    }

    /**
     * Lists the bucket, evicts this node's share of what is due, and returns how many blobs that was. For one thread on each node.
     *
     * @param share true of each blob on one node, which is otherwise never evicted
     */
    public int sweep(Predicate<BlobKey> share, Consumer<BlobKey> evictions) throws IOException {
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
                List<Use> gone = evict(victims(idle).filter(blob -> share.test(blob.key())), cutoff);
                for (Use blob : gone) {
                    totals.add(blob.key(), -blob.size(), -1);
                    evictions.accept(blob.key());
                }
                evicted = gone.size();
                markers.removeDeadNotices(cutoff);
            }
        } finally {
            swept = totals;
        }
        return evicted;
    }

    /** What all nodes together must evict. One that is then spared is made up for in the next sweep. */
    private Stream<Use> victims(IdleBlobs idle) {
        Totals left = new Totals();
        left.scoped = idle.bytes(true);
        left.unscoped = idle.bytes(false);
        List<Use> victims = new ArrayList<>();
        for (boolean scoped : List.of(true, false)) {
            for (Use blob : idle.oldestFirst(scoped)) {
                if (exceeded(scoped, left) && !held.containsKey(blob.key())) {
                    victims.add(blob);
                    left.add(blob.key(), -blob.size(), -1);
                }
            }
        }
        return victims.stream();
    }

    /** The victims on one page of the listing make a batch, which takes the same few requests however many they are. */
    private List<Use> evict(Stream<Use> victims, Instant cutoff) throws IOException {
        List<List<BlobKey>> batches = List.copyOf(victims.sorted(comparingLong(Use::place))
                .collect(groupingBy(blob -> blob.place() / Bucket.PAGE, mapping(Use::key, toList())))
                .values());
        return bucket.each(batches, BATCHES_AT_ONCE, batch -> markers.evictIfIdle(batch, cutoff)).stream()
                .flatMap(List::stream)
                .toList();
    }

    private boolean exceeded(boolean scoped, Totals totals) {
        return budget.exceeded(scoped, totals.unscoped, totals.scoped);
    }

    /** Records a use of those that are there, and gives them. One may be evicted meanwhile, so the caller must still look for it. */
    private Set<BlobKey> markPresent(List<BlobKey> keys) throws IOException {
        Set<BlobKey> present =
                each(
                                keys,
                                key -> markers.isMarked(key)
                                        ? Optional.of(key)
                                        : store.find(key).map(BlobInfo::key))
                        .stream()
                        .flatMap(Optional::stream)
                        .collect(toSet());
        markers.mark(present);
        return present;
    }

    private void hold(BlobKey key) {
        held.merge(key, 1, Integer::sum);
    }

    private void release(BlobKey key) {
        held.computeIfPresent(key, (unused, holders) -> holders == 1 ? null : holders - 1);
    }
}
