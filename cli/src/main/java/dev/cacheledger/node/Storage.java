package dev.cacheledger.node;

import dev.cacheledger.blob.BlobStore;
import dev.cacheledger.blob.Budget;
import dev.cacheledger.blob.BudgetedBlobStore;
import dev.cacheledger.blob.FolderBlobStore;
import dev.cacheledger.blob.VerifyingBlobStore;
import dev.cacheledger.ledger.ReviewedBlobs;
import dev.cacheledger.ledger.State;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;

/** Assembles a node's blob store from its settings, and keeps it swept. */
final class Storage {
    /** A fifth of the budget is kept for scoped tokens, if there are any. */
    private static final int SCOPED_SHARE = 5;

    private Storage() {}

    static BlobStore open(NodeSettings settings, DataFolder data, State state, MeterRegistry meters, Cleanup cleanup)
            throws IOException {
        BlobStore store = new VerifyingBlobStore(new FolderBlobStore(data.blobs()));
        Long maxBytes = settings.maxBytes();
        if (maxBytes == null) {
            return store;
        }
        Budget budget = new Budget(
                maxBytes,
                settings.config().hasScopes() ? maxBytes / SCOPED_SHARE : 0,
                settings.config().grace());
        BudgetedBlobStore budgeted = new BudgetedBlobStore(
                store, budget, new ReviewedBlobs(state), data.blobUsage(), InstantSource.system());
        Gauge.builder("cacheledger.blob.bytes", () -> budgeted.usage().bytes())
                .description("What the blob store holds")
                .register(meters);
        Counter evictions = Counter.builder("cacheledger.blob.evictions")
                .description("Blobs deleted to keep the budget")
                .register(meters);
        cleanup.add(new Periodic(
                "sweep the blob store", Duration.ofSeconds(1), () -> evictions.increment(budgeted.sweep())));
        return budgeted;
    }
}
