package dev.cacheledger.blob;

import static java.util.Comparator.comparing;

import java.io.IOException;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;

/** The blobs of a bucket that were used least recently, found in bounded memory by walking two listings side by side. */
final class IdleBlobs {
    /** Of each lane. What is left over waits for the next sweep. */
    private static final int MAX_KEPT = 50_000;

    record Idle(BlobKey key, long size, Instant used) {}

    /** Ties are broken alike on every node, so that sweeps which overlap pick the same blobs. */
    private static final Comparator<Idle> OLDEST_FIRST =
            comparing(Idle::used).thenComparing(idle -> idle.key().path());

    private final Queue<Idle> unscoped = new PriorityQueue<>(OLDEST_FIRST.reversed());
    private final Queue<Idle> scoped = new PriorityQueue<>(OLDEST_FIRST.reversed());
    private long unscopedBytes;
    private long scopedBytes;

    /** On the way, it removes the old markers of blobs that are gone. */
    IdleBlobs(Bucket bucket, Instant cutoff, Set<BlobKey> pinned) throws IOException {
        Bucket.Listing blobs = bucket.list(S3BlobStore.FOLDER);
        Bucket.Listing markers = bucket.list(UseMarkers.USES);
        Bucket.Item marker = markers.next();
        for (Bucket.Item blob = blobs.next(); blob != null; blob = blobs.next()) {
            Instant used = blob.modified();
            for (; marker != null && marker.name().compareTo(blob.name()) <= 0; marker = markers.next()) {
                if (marker.name().equals(blob.name())) {
                    used = marker.modified().isAfter(used) ? marker.modified() : used;
                } else if (marker.modified().isBefore(cutoff)
                        && BlobKey.fromPath(marker.name()).isPresent()) {
                    bucket.delete(UseMarkers.USES + marker.name());
                }
            }
            Optional<BlobKey> key = BlobKey.fromPath(blob.name());
            if (key.isPresent()) {
                add(new Idle(key.get(), blob.size(), used), !used.isAfter(cutoff) && !pinned.contains(key.get()));
            }
        }
    }

    /** Of all the lane's blobs, idle or not. */
    long bytes(boolean inScope) {
        return inScope ? scopedBytes : unscopedBytes;
    }

    List<Idle> oldestFirst(boolean inScope) {
        return (inScope ? scoped : unscoped).stream().sorted(OLDEST_FIRST).toList();
    }

    private void add(Idle blob, boolean evictable) {
        boolean inScope = blob.key().scope() != null;
        scopedBytes += inScope ? blob.size() : 0;
        unscopedBytes += inScope ? 0 : blob.size();
        Queue<Idle> lane = inScope ? scoped : unscoped;
        if (evictable && lane.add(blob) && lane.size() > MAX_KEPT) {
            lane.remove();
        }
    }
}
