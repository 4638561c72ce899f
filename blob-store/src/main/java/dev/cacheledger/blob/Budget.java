package dev.cacheledger.blob;

import dev.cacheledger.model.Sizes;
import java.time.Duration;
import java.util.Set;

/**
 * How much a blob store may hold.
 *
 * @param scopedBytes the part of {@code maxBytes} that unscoped blobs leave to scoped ones, which can evict only each other
 * @param grace how long a blob is safe after it was uploaded or promised
 */
public record Budget(long maxBytes, long scopedBytes, Duration grace) {
    /** The blobs that must stay however long they go unused. May block; if it throws, nothing is evicted. */
    public interface Pins {
        Set<BlobKey> current();
    }

    /** This budget, cut down in proportion if it is more than {@code bytes}. */
    Budget atMost(long bytes) {
        return bytes >= maxBytes ? this : new Budget(bytes, (long) ((double) scopedBytes / maxBytes * bytes), grace);
    }

    void checkFits(BlobKey key, long size, long scopedInUse) throws NoRoom {
        if (size + (key.scope() == null ? 0 : scopedInUse) > maxBytes) {
            throw new NoRoom(
                    "a blob of " + Sizes.format(size) + " does not fit the budget of " + Sizes.format(maxBytes));
        }
    }

    /** Whether the scoped, or the unscoped, blobs are over budget. Scoped blobs never count against unscoped ones. */
    boolean exceeded(boolean scoped, long unscopedInUse, long scopedInUse) {
        long unscopedMax = maxBytes - scopedBytes;
        return scoped ? Math.min(unscopedInUse, unscopedMax) + scopedInUse > maxBytes : unscopedInUse > unscopedMax;
    }
}
