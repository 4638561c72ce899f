package dev.cacheledger.blob;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cacheledger.blob.BucketUses.Use;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * How nodes that share only a bucket agree on what is in use. Every time is the bucket's, so their clocks may differ.
 *
 * <p>A user writes the marker {@code uses/PATH}, and then looks for notices. An evicter writes a notice under
 * {@code evicting/} that lists its victims, and then looks at their markers. So at least one sees the other: the evicter
 * gives up, or the user waits to learn whether the blob is still there.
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
    private static final int MAX_NOTICES = 64;

    private final Bucket bucket;
    private final Duration grace;

    /** A node writes a blob's marker at most once in this time. */
    private final Duration interval;

    private final Cache<BlobKey, Long> markedAt =
            Caffeine.newBuilder().maximumSize(MAX_REMEMBERED).build();

    private final Cache<String, List<String>> victimsByNotice =
            Caffeine.newBuilder().maximumSize(MAX_NOTICES).build();

    private final Set<String> spent = ConcurrentHashMap.newKeySet();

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

    /** If one of these blobs is found after this returns, no node evicts it within the grace time. */
    void mark(Collection<BlobKey> keys) throws IOException {
        long began = System.nanoTime();
        List<BlobKey> due =
                keys.stream().filter(key -> !isMarked(key)).distinct().toList();
        if (due.isEmpty()) {
            return;
        }
        Set<String> paths = Set.copyOf(bucket.each(due, key -> {
            bucket.touch(USES + key.path());
            return key.path();
        }));
        long marked = System.nanoTime();
        while (isAnyBeingEvicted(paths)) {
            if (System.nanoTime() - marked > MAX_WAIT.toNanos()) {
                throw new StoreUnavailable("another node has not finished evicting a blob");
            }
            pause();
        }
        due.forEach(key -> markedAt.put(key, began));
    }

    void forget(BlobKey key) throws IOException {
        markedAt.invalidate(key);
        bucket.delete(USES + key.path());
    }

    /** What was last marked before this is idle. It allows for a skipped marker, a late renewal and a rounded time. */
    Instant cutoff() throws IOException {
        return now().minus(grace).minus(interval.multipliedBy(2)).minus(SECOND);
    }

    /** Deletes those of these blobs that are still idle, and gives them. They must be in order, and within a page of the bucket's listing. */
    List<Use> evictIfIdle(List<BlobKey> victims, Instant cutoff) throws IOException {
        List<String> paths = victims.stream().map(BlobKey::path).toList();
        String notice = NOTICES + UUID.randomUUID();
        long began = System.nanoTime();
        try {
            bucket.putLines(notice, paths);
            List<Use> idle = usesOf(paths).stream()
                    .filter(use -> !use.time().isAfter(cutoff))
                    .toList();
            if (System.nanoTime() - began > DECIDE_WITHIN.toNanos()) {
                return List.of();
            }
            for (String folder : List.of(S3BlobStore.FOLDER, USES)) {
                bucket.deleteAll(
                        idle.stream().map(use -> folder + use.key().path()).toList(),
                        began + NOTICE_LIFE.toNanos() / 2);
            }
            idle.forEach(use -> markedAt.invalidate(use.key()));
            return idle;
        } finally {
            spent.add(notice);
            removeSpentNotices();
        }
    }

    /** Call it often: a notice that could not be removed holds up every use of its victims. */
    void removeSpentNotices() throws IOException {
        for (String notice : List.copyOf(spent)) {
            bucket.delete(notice);
            spent.remove(notice);
        }
    }

    private List<Use> usesOf(List<String> paths) throws IOException {
        Set<String> wanted = Set.copyOf(paths);
        String last = paths.get(paths.size() - 1);
        BucketUses uses = new BucketUses(
                bucket.list(S3BlobStore.FOLDER, paths.get(0)), bucket.list(USES, paths.get(0)), stray -> {});
        List<Use> found = new ArrayList<>();
        for (Use use = uses.next(); use != null && use.key().path().compareTo(last) <= 0; use = uses.next()) {
            if (wanted.contains(use.key().path())) {
                found.add(use);
            }
        }
        return found;
    }

    void removeDeadNotices(Instant cutoff) throws IOException {
        Bucket.Listing notices = bucket.list(NOTICES);
        for (Bucket.Item notice = notices.next(); notice != null; notice = notices.next()) {
            if (notice.modified().plus(NOTICE_LIFE).isBefore(cutoff)) {
                bucket.delete(NOTICES + notice.name());
            }
        }
    }

    private boolean isAnyBeingEvicted(Set<String> paths) throws IOException {
        Bucket.Listing notices = bucket.list(NOTICES);
        for (Bucket.Item notice = notices.next(); notice != null; notice = notices.next()) {
            if (victimsOf(notice.name()).stream().anyMatch(paths::contains)
                    && notice.modified().plus(NOTICE_LIFE).isAfter(now())) {
                return true;
            }
        }
        return false;
    }

    /** Release 0.1 names a notice {@code PATH/ID}, after its one victim. */
    private List<String> victimsOf(String notice) throws IOException {
        List<String> victims = victimsByNotice.getIfPresent(notice);
        if (victims == null) {
            victims = notice.contains("/")
                    ? List.of(notice.substring(0, notice.lastIndexOf('/')))
                    : bucket.getLines(NOTICES + notice);
            victimsByNotice.put(notice, victims);
        }
        return victims;
    }

    private Instant now() throws IOException {
        bucket.touch(CLOCK);
        return bucket.find(CLOCK)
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
