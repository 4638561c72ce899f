package dev.cacheledger.node;

import dev.cacheledger.archive.EventArchive;
import dev.cacheledger.blob.Bucket;
import dev.cacheledger.blob.BucketAddress;
import dev.cacheledger.blob.BucketShelf;
import dev.cacheledger.blob.DiskReserve;
import dev.cacheledger.blob.FolderShelf;
import dev.cacheledger.blob.Shelf;
import dev.cacheledger.blob.Staging;
import dev.cacheledger.config.HistoryConfig;
import dev.cacheledger.config.S3Config;
import dev.cacheledger.snapshot.Snapshots;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where a ledger keeps its snapshots, its archive and unfinished uploads. */
record Shelves(NodeSettings settings, DataFolder data, KafkaConnection kafka, Staging staging, Cleanup cleanup) {

    /** What goes to a shelf makes room, so no reserve or budget holds it back. Call this before any upload has begun. */
    static Shelves of(NodeSettings settings, DataFolder data, KafkaConnection kafka, Cleanup cleanup)
            throws IOException {
        return new Shelves(
                settings, data, kafka, new Staging(data.staging(), new DiskReserve(data.root(), 0L)), cleanup);
    }

    Snapshots snapshots() {
        return new Snapshots(shared(), kafka.ledgerId());
    }

    /** For what belongs to the log. On a cluster it is in the blob store, which every node reaches. */
    Shelf shared() {
        S3Config s3 = settings.config().s3();
        return kafka.broker() != null
                ? new FolderShelf(data.snapshots())
                : s3 != null
                        ? new BucketShelf(cleanup.add(new Bucket(s3.address())), "snapshots/", staging)
                        : new FolderShelf(data.blobs().resolve(".snapshots"));
    }

    /** For the parts of unfinished uploads, which on a cluster every node must reach. */
    Shelf uploads(Staging reserving) {
        S3Config s3 = settings.config().s3();
        return s3 != null
                ? new BucketShelf(cleanup.add(new Bucket(s3.address())), "uploads/", reserving)
                : new FolderShelf(
                        kafka.broker() != null
                                ? data.root().resolve("uploads")
                                : data.blobs().resolve(".uploads"));
    }

    @Nullable
    EventArchive archive() throws IOException {
        HistoryConfig history = settings.config().historyOrNone();
        if (history.archive() == null) {
            return null;
        } else if (!settings.forgets()) {
            throw new CannotStart(
                    "history.archive takes what is forgotten, and nothing is; also set history.keep or --max-disk");
        }
        Optional<BucketAddress> bucket = history.bucket(settings.config().s3(), System.getenv());
        Shelf shelf = bucket.isPresent()
                ? new BucketShelf(Storage.connect(bucket.get(), "history.archive", cleanup), "", staging)
                : new FolderShelf(folder(history.archive()));
        return new EventArchive(shelf, kafka.ledgerId(), kafka.partitions());
    }

    private Path folder(String name) throws IOException {
        Path folder = settings.live().folder().resolve(name).toAbsolutePath().normalize();
        if (settings.maxDisk() != null && folder.startsWith(data.root())) {
            throw new CannotStart("history.archive grows for good, so it cannot be in a data folder that has a budget");
        }
        return Files.createDirectories(folder);
    }
}
