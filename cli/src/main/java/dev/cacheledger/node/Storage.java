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
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.UUID;

/**
 * A node's blob store, assembled from its settings, at each of its layers.
 *
 * @param unchecked hands out whatever is there
 * @param verified hides what is damaged, and does not count a read as a use
 */
record Storage(BlobStore unchecked, BlobStore verified, BlobStore store) {
    /** A fifth of the budget is kept for scoped tokens, if there are any. */
    private static final int SCOPED_SHARE = 5;

    static Storage open(NodeSettings settings, DataFolder data, State state, MeterRegistry meters, Cleanup cleanup)
            throws IOException {
        BlobStore unchecked = new FolderBlobStore(data.blobs());
        BlobStore store = new VerifyingBlobStore(unchecked);
        Long maxBytes = settings.maxBytes();
        if (maxBytes == null) {
            return new Storage(unchecked, store, store);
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
        return new Storage(unchecked, store, budgeted);
    }

    /** The same for nodes that share their blobs, and for no others. */
    static String identity(NodeSettings settings, DataFolder data) throws IOException {
        Path file = Files.createDirectories(data.blobs()).resolve("store-id");
        Path draft = Files.writeString(
                file.resolveSibling(".id-" + data.nodeId()), UUID.randomUUID().toString());
        try {
            Files.createLink(file, draft);
        } catch (FileAlreadyExistsException named) {
            // Another node, or an earlier start, has named the folder.
        }
        Files.delete(draft);
        return "the folder " + Files.readString(file);
    }
}
