package dev.cacheledger.blob;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;

/**
 * How nodes that share only a bucket agree on what is in use. Every time is the bucket's, so their clocks may differ.
 *
 * <p>A user writes the marker {@code uses/PATH}, and then looks for notices. An evicter writes a notice under
 * {@code evicting/PATH/}, and then looks at the marker. So at least one sees the other: the evicter gives up, or the
 * user waits to learn whether the blob is still there.
 */
final class UseMarkers {
    static final String USES = "uses/";
    private static final String NOTICES = "evicting/";
    private static final String CLOCK = "clock";

    /** An evicter that takes longer than this from its notice to its delete gives up. */
    private static final Duration DECIDE_WITHIN = Duration.ofSeconds(10);

    /** A notice older than this is a dead node's. */
    private static final Duration NOTICE_LIFE = Duration.ofMinutes(2);

    private static final Duration MAX_WAIT = Duration.ofSeconds(5);
    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final int MAX_REMEMBERED = 100_000;

    private final Bucket bucket;
    private final Duration grace;

    /** A node writes a blob's marker at most once in this time. */
    private final Duration interval;

    private final Cache<BlobKey, Long> markedAt =
            Caffeine.newBuilder().maximumSize(MAX_REMEMBERED).build();

    UseMarkers(Bucket bucket, Duration grace) {
        this.bucket = bucket;
        this.grace = grace;
        this.interval = grace.dividedBy(4).compareTo(SECOND) < 0 ? SECOND : grace.dividedBy(4);
    }

    /** Whether this node's last {@link #mark} still covers a use. */
    boolean isMarked(BlobKey key) {
        Long at = markedAt.getIfPresent(key);
        return at != null && System.nanoTime() - at < interval.toNanos();
    }

    /** If the blob is found after this returns, no node evicts it within the grace time. */
    void mark(BlobKey key) throws IOException {
        if (isMarked(key)) {
            return;
        }
        long began = System.nanoTime();
        bucket.touch(USES + key.path());
        while (isBeingEvicted(key)) {
            if (System.nanoTime() - began > MAX_WAIT.toNanos()) {
                throw new StoreUnavailable("another node has not finished evicting " + key.path());
            }
            pause();
        }
        markedAt.put(key, began);
    }

    void forget(BlobKey key) throws IOException {
        markedAt.invalidate(key);
        bucket.delete(USES + key.path());
    }

    /** What was last marked before this is idle. It allows for a skipped marker, a late renewal and a rounded time. */
    Instant cutoff() throws IOException {
        return now().minus(grace).minus(interval.multipliedBy(2)).minus(SECOND);
    }

    enum Eviction {
        DONE,
        ALREADY_GONE,
        SPARED
    }

    Eviction evictIfIdle(BlobKey key, Instant cutoff, BlobStore store) throws IOException {
        String notice = NOTICES + key.path() + "/" + UUID.randomUUID();
        long began = System.nanoTime();
        try {
            bucket.touch(notice);
            Optional<BlobInfo> blob = store.find(key);
            if (blob.isEmpty()) {
                return Eviction.ALREADY_GONE;
            }
            Instant uploaded = blob.get().modified();
            Instant used =
                    bucket.head(USES + key.path()).map(Bucket.Item::modified).orElse(uploaded);
            if (uploaded.isAfter(cutoff)
                    || used.isAfter(cutoff)
                    || System.nanoTime() - began > DECIDE_WITHIN.toNanos()) {
                return Eviction.SPARED;
            }
            boolean deleted = store.delete(key);
            forget(key);
            return deleted ? Eviction.DONE : Eviction.ALREADY_GONE;
        } finally {
            bucket.delete(notice);
        }
    }

    void removeDeadNotices(Instant cutoff) throws IOException {
        Bucket.Listing notices = bucket.list(NOTICES);
        for (Bucket.Item notice = notices.next(); notice != null; notice = notices.next()) {
            if (notice.modified().plus(NOTICE_LIFE).isBefore(cutoff)) {
                bucket.delete(NOTICES + notice.name());
            }
        }
    }

    private boolean isBeingEvicted(BlobKey key) throws IOException {
        Bucket.Listing notices = bucket.list(NOTICES + key.path() + "/");
        for (Bucket.Item notice = notices.next(); notice != null; notice = notices.next()) {
            if (notice.modified().plus(NOTICE_LIFE).isAfter(now())) {
                return true;
            }
        }
        return false;
    }

    private Instant now() throws IOException {
        bucket.touch(CLOCK);
        return bucket.head(CLOCK)
                .orElseThrow(() -> new StoreUnavailable("the bucket does not show an object that was just written"))
                .modified();
    }

    private static void pause() throws InterruptedIOException {
        try {
            Thread.sleep(50);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted while waiting for an eviction");
        }
    }
}
