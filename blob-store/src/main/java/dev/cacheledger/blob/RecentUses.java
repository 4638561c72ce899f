package dev.cacheledger.blob;

import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The blobs that are open, and the uses that the {@link BlobOrder} has yet to hear of. No call waits for the disk. */
final class RecentUses {

    /** A stamp is a time in milliseconds with this many bits after it, which order the uses within one. */
    private static final int TIE_BITS = 16;

    private final InstantSource clock;
    private final Map<BlobKey, Integer> holders = new HashMap<>();
    private Map<BlobKey, Long> unsaved = new HashMap<>();
    private @Nullable BlobKey evicting;
    private long lastStamp;

    RecentUses(InstantSource clock) {
        this.clock = clock;
    }

    static long stampOf(long millis) {
        return Math.max(0, millis) << TIE_BITS;
    }

    static Instant timeOf(long stamp) {
        return Instant.ofEpochMilli(stamp >> TIE_BITS);
    }

    /** Later than any before it. */
    synchronized long stamp() {
        lastStamp = Math.max(lastStamp + 1, stampOf(clock.millis()));
        return lastStamp;
    }

    /** Returns false, and holds nothing, if the blob is being evicted. */
    synchronized boolean hold(BlobKey key) {
        if (key.equals(evicting)) {
            return false;
        }
        holders.merge(key, 1, Integer::sum);
        return true;
    }

    synchronized void release(BlobKey key) {
        holders.computeIfPresent(key, (unused, count) -> count == 1 ? null : count - 1);
    }

    synchronized void use(BlobKey key) {
        unsaved.put(key, stamp());
    }

    synchronized int unsaved() {
        return unsaved.size();
    }

    synchronized Map<BlobKey, Long> takeUnsaved() {
        Map<BlobKey, Long> taken = unsaved;
        unsaved = new HashMap<>();
        return taken;
    }

    /** Unless a blob is held or has just been used, keeps others from holding it until {@link #endEviction}. */
    synchronized boolean beginEviction(BlobKey key) {
        boolean idle = !holders.containsKey(key) && !unsaved.containsKey(key);
        evicting = idle ? key : null;
        return idle;
    }

    synchronized void endEviction() {
        evicting = null;
    }
}
