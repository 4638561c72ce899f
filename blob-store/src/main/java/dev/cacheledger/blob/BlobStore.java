package dev.cacheledger.blob;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Namespace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOFunction;

/** Bytes by their hash. Every method may block unless its name ends in "AtOnce", and all may be called from any thread. */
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

    /** {@link #promise} for each of many blobs. */
    default List<Optional<BlobInfo>> promiseEach(List<BlobKey> keys) throws IOException {
        return each(keys, this::promise);
    }

    /** Takes a step that uses this store for each item, and gives the results in order. A distant store takes them side by side. */
    default <A, R> List<R> each(List<A> items, IOFunction<A, R> step) throws IOException {
        List<R> results = new ArrayList<>(items.size());
        for (A item : items) {
            results.add(step.apply(item));
        }
        return results;
    }

    /** Like {@link #find}, but it never reads the blob, so a damaged one may count. */
    default boolean exists(BlobKey key) throws IOException {
        return find(key).isPresent();
    }

    /** A large blob may still be {@link Blob#arrival arriving}. */
    Optional<Blob> open(BlobKey key) throws IOException;

    /**
     * Like {@link #open}, but only if a quick read of a local disk is enough, so an event loop may call it. Empty does
     * not mean that the blob is absent: call {@link #open} then.
     */
    default Optional<Blob> openAtOnce(BlobKey key) throws IOException {
        return Optional.empty();
    }

    /** Like {@link #find}, on the terms of {@link #openAtOnce}. */
    default Optional<BlobInfo> findAtOnce(BlobKey key) throws IOException {
        return Optional.empty();
    }

    /** The bytes of a small blob that is read often, on the terms of {@link #openAtOnce}. That counts as a use. */
    default Optional<Bytes> readAtOnce(BlobKey key) throws IOException {
        return Optional.empty();
    }

    /** Like {@link #open}, but it waits until the blob has been checked, so a damaged one is absent. */
    default Optional<Blob> openWhole(BlobKey key) throws IOException {
        Optional<Blob> blob = open(key);
        if (blob.isEmpty()
                || blob.get().arrival().whole().exceptionally(failure -> false).join()) {
            return blob;
        }
        blob.get().close();
        return open(key);
    }

    /** The bytes of a blob that has this size, which the caller must not change. That counts as a use. */
    default Optional<byte[]> read(BlobKey key, int size) throws IOException {
        try (Blob blob = open(key).orElse(null)) {
            return blob == null || blob.info().size() != size
                    ? Optional.empty()
                    : Optional.of(IOUtils.readFully(blob.stream(), size));
        }
    }

    /** Returns whether there was such a blob. */
    boolean delete(BlobKey key) throws IOException;

    /** Visits every blob, in no order and in bounded memory. */
    void list(Consumer<BlobInfo> visitor) throws IOException;

    default Usage usage() throws IOException {
        Map<Namespace, Long> bytes = new HashMap<>();
        AtomicLong blobs = new AtomicLong();
        list(info -> {
            bytes.merge(info.key().namespace(), info.size(), Long::sum);
            blobs.incrementAndGet();
        });
        return new Usage(bytes, blobs.get(), 0);
    }
}
