package dev.cacheledger.node;

import dev.cacheledger.blob.BlobStore;
import dev.cacheledger.blob.Bucket;
import dev.cacheledger.blob.Budget;
import dev.cacheledger.blob.BudgetedBlobStore;
import dev.cacheledger.blob.CachedBlobStore;
import dev.cacheledger.blob.FolderBlobStore;
import dev.cacheledger.blob.S3BlobStore;
import dev.cacheledger.blob.SharedBudgetBlobStore;
import dev.cacheledger.blob.Staging;
import dev.cacheledger.blob.StoreUnavailable;
import dev.cacheledger.blob.VerifyingBlobStore;
import dev.cacheledger.config.S3Config;
import dev.cacheledger.ledger.ReviewedBlobs;
import dev.cacheledger.ledger.StateReader;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A node's blob store, assembled from its settings, at each of its layers.
 *
 * @param unchecked hands out whatever is there
 * @param verified hides what is damaged, and does not count a read as a use
 */
record Storage(BlobStore unchecked, BlobStore verified, BlobStore store) {
    /** A fifth of the budget is kept for scoped tokens, if there are any. */
    private static final int SCOPED_SHARE = 5;

    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final Duration MAX_SWEEP_PAUSE = Duration.ofMinutes(1);

    /** The same on nodes that share their blobs, and different on nodes that do not. */
    static String identity(NodeSettings settings, DataFolder data) throws IOException {
        S3Config s3 = settings.config().s3();
        return s3 != null ? s3.address().identity() : "the folder " + new FolderBlobStore(data.blobs()).id();
    }

    static Storage open(
            NodeSettings settings,
            DataFolder data,
            Staging staging,
            StateReader state,
            MeterRegistry meters,
            Cleanup cleanup)
            throws IOException {
        S3Config s3 = settings.config().s3();
        Budget budget = budgetOf(settings);
        Budget.Pins pins = new ReviewedBlobs(state);
        if (s3 == null) {
            BlobStore unchecked = new FolderBlobStore(data.blobs(), settings.blobs() != null);
            BlobStore verified = new VerifyingBlobStore(unchecked);
            if (budget == null) {
                return new Storage(unchecked, verified, verified);
            }
            BudgetedBlobStore store =
                    cleanup.add(new BudgetedBlobStore(verified, budget, pins, data.root(), InstantSource.system()));
            Counter evictions = measure(() -> store.usage().bytes(), meters);
            cleanup.add(new PeriodicTask("sweep the blob store", SECOND, () -> evictions.increment(store.sweep(Long.MAX_VALUE, unused -> {}))));
            return new Storage(unchecked, verified, store);
        }
        if (settings.blobs() != null) {
            throw new CannotStart("--blobs and `s3` in the configuration both say where blobs go; leave one out");
        }
        Bucket bucket = connect(s3, cleanup);
        S3BlobStore unchecked = new S3BlobStore(bucket, staging);
        CachedBlobStore verified = cleanup.add(new CachedBlobStore(unchecked, data.root().resolve("s3-cache"), s3.cacheBytes()));
        cleanup.add(new PeriodicTask("trim the read cache", SECOND, verified::trim));
        if (budget == null) {
            return new Storage(unchecked, verified, verified);
        }
        SharedBudgetBlobStore store = new SharedBudgetBlobStore(verified, bucket, budget, pins);
        keepWithin(budget, store, meters, cleanup);
        return new Storage(unchecked, verified, store);
    }

    private static @Nullable Budget budgetOf(NodeSettings settings) {
        Long maxBytes = settings.maxBytes();
        return maxBytes == null
                ? null
                : new Budget(
                        maxBytes,
                        settings.config().hasScopes() ? maxBytes / SCOPED_SHARE : 0,
                        settings.config().grace());
    }

    private static Bucket connect(S3Config s3, Cleanup cleanup) {
        Bucket bucket = cleanup.add(new Bucket(s3.address()));
        try {
            bucket.check();
            return bucket;
        } catch (StoreUnavailable e) {
            throw new CannotStart(e.getMessage() + "; create the bucket, or mend `s3` in the configuration", e);
        }
    }

    /** A sweep lists the bucket, so it runs once a grace time, and not once more when the node stops. */
    private static void keepWithin(Budget budget, SharedBudgetBlobStore store, MeterRegistry meters, Cleanup cleanup) {
        Counter evictions = measure(() -> store.usage().bytes(), meters);
        long pause = (budget.grace().compareTo(MAX_SWEEP_PAUSE) < 0 ? budget.grace() : MAX_SWEEP_PAUSE).toNanos();
        AtomicLong due = new AtomicLong(System.nanoTime());
        cleanup.add(new PeriodicTask("mark the blobs being read", SECOND, store::renew));
        cleanup.add(new PeriodicTask("sweep the bucket", SECOND, () -> {
            if (System.nanoTime() - due.get() >= 0) {
                try {
                    evictions.increment(store.sweep(unused -> {}));
                } finally {
                    due.set(System.nanoTime() + pause);
                }
            }
        }));
    }

    /** Returns the counter of evictions. */
    private static Counter measure(Supplier<Number> bytes, MeterRegistry meters) {
        Gauge.builder("cacheledger.blob.bytes", bytes)
                .description("What the blob store holds")
                .register(meters);
        return Counter.builder("cacheledger.blob.evictions")
                .description("Blobs deleted to keep the budget")
                .register(meters);
    }
}
