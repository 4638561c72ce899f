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
    /** The most candidates kept, for scoped and for unscoped blobs each. The rest wait for the next sweep. */
    private static final int MAX_KEPT = 50_000;

    record Candidate(BlobKey key, long size, Instant used) {}

    /** Ties are broken alike on every node, so that sweeps which overlap pick the same blobs. */
    private static final Comparator<Candidate> OLDEST_FIRST =
            comparing(Candidate::used).thenComparing(idle -> idle.key().path());

    private final Queue<Candidate> unscoped = new PriorityQueue<>(OLDEST_FIRST.reversed());
    private final Queue<Candidate> scoped = new PriorityQueue<>(OLDEST_FIRST.reversed());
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
                add(new Candidate(key.get(), blob.size(), used), !used.isAfter(cutoff) && !pinned.contains(key.get()));
            }
        }
    }

    /** The total size of the scoped, or of the unscoped, blobs, idle or not. */
    long bytes(boolean inScope) {
        return inScope ? scopedBytes : unscopedBytes;
    }

    List<Candidate> oldestFirst(boolean inScope) {
        return (inScope ? scoped : unscoped).stream().sorted(OLDEST_FIRST).toList();
    }

    private void add(Candidate blob, boolean evictable) {
        boolean inScope = blob.key().scope() != null;
        scopedBytes += inScope ? blob.size() : 0;
        unscopedBytes += inScope ? 0 : blob.size();
        Queue<Candidate> candidates = inScope ? scoped : unscoped;
        if (evictable && candidates.add(blob) && candidates.size() > MAX_KEPT) {
            candidates.remove();
        }
    }
}
