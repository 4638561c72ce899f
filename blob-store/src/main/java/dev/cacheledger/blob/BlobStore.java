package dev.cacheledger.blob;

import java.io.IOException;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.function.Consumer;

/** Bytes by their hash. Every method but {@link #openAtOnce} may block, and all may be called from any thread. */
public interface BlobStore {
    /**
     * Stores a finished upload, whose hash the caller has checked against the key. When this returns the blob survives a
     * crash; when it throws nothing has changed. A blob that is already there is never overwritten.
     */
    void put(BlobKey key, Upload upload) throws IOException;

    Optional<BlobInfo> find(BlobKey key) throws IOException;

    /** Like {@link #find}, for a blob that a client is about to be told it can fetch. That counts as a use. */
    default Optional<BlobInfo> promise(BlobKey key) throws IOException {
        return find(key);
    }

    Optional<Blob> open(BlobKey key) throws IOException;

    /**
     * Like {@link #open}, but only if a quick read of a local disk is enough, so an event loop may call it. Empty does
     * not mean that the blob is absent: call {@link #open} then.
     */
    default Optional<Blob> openAtOnce(BlobKey key) throws IOException {
        return Optional.empty();
    }

    /** Returns whether there was such a blob. */
    boolean delete(BlobKey key) throws IOException;

    /** Visits every blob, in no order and in bounded memory. */
    void list(Consumer<BlobInfo> visitor) throws IOException;

    default Usage usage() throws IOException {
        LongSummaryStatistics sizes = new LongSummaryStatistics();
        list(info -> sizes.accept(info.size()));
        return new Usage(sizes.getSum(), sizes.getCount(), 0);
    }
}
