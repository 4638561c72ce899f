package dev.cacheledger.blob;

import static java.util.Comparator.comparing;

import dev.cacheledger.blob.BucketUses.Use;
import java.io.IOException;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;

/** The blobs of a bucket that were used least recently, found in bounded memory. */
final class IdleBlobs {
    /** The most candidates kept, for scoped and for unscoped blobs each. The rest wait for the next sweep. */
    private static final int MAX_KEPT = 50_000;

    /** Ties are broken alike on every node, so that they share out the same victims. */
    private static final Comparator<Use> OLDEST_FIRST =
            comparing(Use::time).thenComparing(idle -> idle.key().path());

    private final Queue<Use> unscoped = new PriorityQueue<>(OLDEST_FIRST.reversed());
    private final Queue<Use> scoped = new PriorityQueue<>(OLDEST_FIRST.reversed());
    private long unscopedBytes;
    private long scopedBytes;

    /** On the way, it removes the old markers of blobs that are gone. */
    IdleBlobs(Bucket bucket, Instant cutoff, Set<BlobKey> pinned) throws IOException {
        BucketUses uses = new BucketUses(bucket.list(S3BlobStore.FOLDER), bucket.list(UseMarkers.USES), marker -> {
            if (marker.modified().isBefore(cutoff)
                    && BlobKey.fromPath(marker.name()).isPresent()) {
                bucket.delete(UseMarkers.USES + marker.name());
            }
        });
        for (Use blob = uses.next(); blob != null; blob = uses.next()) {
            add(blob, !blob.time().isAfter(cutoff) && !pinned.contains(blob.key()));
        }
    }

    /** The total size of the scoped, or of the unscoped, blobs, idle or not. */
    long bytes(boolean inScope) {
        return inScope ? scopedBytes : unscopedBytes;
    }

    List<Use> oldestFirst(boolean inScope) {
        return (inScope ? scoped : unscoped).stream().sorted(OLDEST_FIRST).toList();
    }

    private void add(Use blob, boolean evictable) {
        boolean inScope = blob.key().scope() != null;
        scopedBytes += inScope ? blob.size() : 0;
        unscopedBytes += inScope ? 0 : blob.size();
        Queue<Use> candidates = inScope ? scoped : unscoped;
        if (evictable && candidates.add(blob) && candidates.size() > MAX_KEPT) {
            candidates.remove();
        }
    }
}
