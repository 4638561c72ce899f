package dev.cacheledger.blob;

import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/** The blobs of a bucket in order, each with its last use. It walks two listings side by side, so its memory is bounded. */
final class BucketUses {
    /** @param place how many blobs came before it in this walk */
    record Use(BlobKey key, long size, Instant time, long place) {}

    /** Hears of a marker whose blob is gone. */
    private final IOConsumer<Bucket.Item> strays;

    private final Bucket.Listing blobs;
    private final Bucket.Listing markers;
    private Bucket.@Nullable Item marker;
    private long place;

    BucketUses(Bucket.Listing blobs, Bucket.Listing markers, IOConsumer<Bucket.Item> strays) throws IOException {
        this.blobs = blobs;
        this.markers = markers;
        this.strays = strays;
        this.marker = markers.next();
    }

    /** Null at the end. */
    @Nullable
    Use next() throws IOException {
        for (Bucket.Item blob = blobs.next(); blob != null; blob = blobs.next()) {
            Instant used = blob.modified();
            for (; marker != null && marker.name().compareTo(blob.name()) <= 0; marker = markers.next()) {
                if (!marker.name().equals(blob.name())) {
                    strays.accept(marker);
                } else if (marker.modified().isAfter(used)) {
                    used = marker.modified();
                }
            }
            Optional<BlobKey> key = BlobKey.fromPath(blob.name());
            if (key.isPresent()) {
                return new Use(key.get(), blob.size(), used, place++);
            }
        }
        return null;
    }
}
