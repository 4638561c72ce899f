package dev.cacheledger.node;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.blob.BlobStore;
import dev.cacheledger.blob.Bucket;
import dev.cacheledger.blob.BucketAddress;
import dev.cacheledger.blob.Budget;
import dev.cacheledger.blob.BudgetedBlobStore;
import dev.cacheledger.blob.CachedBlobStore;
import dev.cacheledger.blob.FolderBlobStore;
import dev.cacheledger.blob.S3BlobStore;
import dev.cacheledger.blob.SharedBudgetBlobStore;
import dev.cacheledger.blob.Staging;
import dev.cacheledger.blob.StoreUnavailable;
import dev.cacheledger.blob.Usage;
import dev.cacheledger.blob.VerifyingBlobStore;
import dev.cacheledger.config.S3Config;
import dev.cacheledger.ledger.Costly;
import dev.cacheledger.ledger.ReviewedBlobs;
import dev.cacheledger.ledger.StateReader;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/**
 * A node's blob store, assembled from its settings, at each of its layers.
 *
 * @param unchecked hands out whatever is there
 * @param verified hides what is damaged, and does not count a read as a use
 * @param local the store, if it counts against the data folder's budget
 * @param bytesInDataFolder what counts against that budget: the blobs, or the copies of a bucket's
 */
record Storage(
        BlobStore unchecked,
        BlobStore verified,
        BlobStore store,
        @Nullable BudgetedBlobStore local,
        LongSupplier bytesInDataFolder) {

    /** A fifth of the budget is kept for scoped tokens, if there are any. */
    private static final int SCOPED_SHARE = 5;

    /** The copies of a bucket's blobs have at most this part of the data folder's budget. */
    private static final int COPIES_SHARE = 4;

    /** A sweep that evicts this many blobs is followed by the next at once. */
    private static final int BACKLOG = 5000;

    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final Duration MAX_SWEEP_PAUSE = Duration.ofMinutes(1);

    /** The same on nodes that share their blobs, and different on nodes that do not. */
    static String identity(NodeSettings settings, DataFolder data) throws IOException {
        S3Config s3 = settings.config().s3();
        return s3 != null ? s3.address().identity() : "the folder " + new FolderBlobStore(data.blobs()).id();
    }

    /** The caller sweeps a {@link #local} store, and this sweeps any other that has a budget. Of a bucket, it evicts only its {@code share}. */
    static Storage open(
            NodeSettings settings,
            DataFolder data,
            Staging staging,
            StateReader state,
            Predicate<BlobKey> share,
            Consumer<BlobKey> evicted,
            Cleanup cleanup)
            throws IOException {
        S3Config s3 = settings.config().s3();
        Budget budget = budgetOf(settings);
        Budget.Pins pins = new ReviewedBlobs(state);
        if (s3 == null) {
            BlobStore unchecked = new FolderBlobStore(data.blobs(), settings.blobs() != null);
            BlobStore verified = new VerifyingBlobStore(unchecked);
            if (budget == null) {
                return new Storage(unchecked, verified, verified, null, () -> 0);
            }
            BudgetedBlobStore store =
                    cleanup.add(new BudgetedBlobStore(verified, budget, pins, data.root(), InstantSource.system()));
            if (settings.budgetsBlobs()) {
                return new Storage(unchecked, verified, store, store, store::diskBytes);
            }
            cleanup.add(new PeriodicTask("sweep the blob store", SECOND, () -> store.sweep(evicted)));
            return new Storage(unchecked, verified, store, null, () -> 0);
        }
        if (settings.blobs() != null) {
            throw new CannotStart("--blobs and `s3` in the configuration both say where blobs go; leave one out");
        }
        Bucket bucket = connect(s3.address(), "`s3`", cleanup);
        S3BlobStore unchecked = new S3BlobStore(bucket, staging);
        CachedBlobStore verified = cleanup.add(new CachedBlobStore(
                unchecked,
                data.bucketCopies(),
                Math.min(s3.cacheBytes(), requireNonNullElse(settings.maxDisk(), Long.MAX_VALUE) / COPIES_SHARE)));
        cleanup.add(new PeriodicTask("trim the read cache", SECOND, verified::trim));
        if (budget == null) {
            return new Storage(unchecked, verified, verified, null, verified::diskBytes);
        }
        SharedBudgetBlobStore store = new SharedBudgetBlobStore(verified, bucket, budget, pins);
        keepWithin(budget, store, () -> store.sweep(share, evicted), cleanup);
        return new Storage(unchecked, verified, store, null, verified::diskBytes);
    }

    boolean hasBudget() {
        return !store.equals(verified);
    }

    /** What the blobs take. A store with a budget knows at once, and any other as of its last count. */
    double bytes(Costly<Usage> counted) {
        return !hasBudget()
                ? counted.known().map(usage -> (double) usage.bytes()).orElse(Double.NaN)
                : (double) Uncheck.get(store::usage).bytes();
    }

    /** Blobs never have more than three quarters of the data folder's budget. */
    private static @Nullable Budget budgetOf(NodeSettings settings) {
        long maxBytes = Math.min(
                requireNonNullElse(settings.maxBytes(), Long.MAX_VALUE),
                settings.budgetsBlobs() ? requireNonNull(settings.maxDisk()) / 4 * 3 : Long.MAX_VALUE);
        return maxBytes == Long.MAX_VALUE
                ? null
                : new Budget(
                        maxBytes,
                        settings.config().hasScopes() ? maxBytes / SCOPED_SHARE : 0,
                        settings.config().grace());
    }

    static Bucket connect(BucketAddress address, String setting, Cleanup cleanup) {
        Bucket bucket = cleanup.add(new Bucket(address));
        try {
            bucket.check();
            return bucket;
        } catch (StoreUnavailable e) {
            throw new CannotStart(
                    e.getMessage() + "; create the bucket, or mend " + setting + " in the configuration", e);
        }
    }

    /** A sweep lists the bucket, so it runs once a grace time, and not once more when the node stops. */
    private static void keepWithin(
            Budget budget, SharedBudgetBlobStore store, IOSupplier<Integer> sweep, Cleanup cleanup) {
        long pause = (budget.grace().compareTo(MAX_SWEEP_PAUSE) < 0 ? budget.grace() : MAX_SWEEP_PAUSE).toNanos();
        AtomicLong due = new AtomicLong(System.nanoTime());
        cleanup.add(new PeriodicTask("mark the blobs being read", SECOND, store::renew));
        cleanup.add(new PeriodicTask("sweep the bucket", SECOND, () -> {
            if (System.nanoTime() - due.get() >= 0) {
                int evicted = 0;
                try {
                    evicted = sweep.get();
                } finally {
                    due.set(System.nanoTime() + (evicted < BACKLOG ? pause : 0));
                }
            }
        }));
    }
}
