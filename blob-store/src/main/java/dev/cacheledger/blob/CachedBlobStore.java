package dev.cacheledger.blob;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A bucket, read through a bounded folder of checked copies. The bucket alone says whether a blob exists, and is asked
 * on every read, so what another node deleted is never served from here.
 */
public final class CachedBlobStore implements BlobStore, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CachedBlobStore.class);

    /** A blob up to this size is checked before anyone reads it, so that damage is a miss and not an answer that breaks off. */
    private static final long CHECKED_FIRST_BYTES = 8L << 20;

    /** Past this many, a large blob is checked first too. A download goes on even if its readers have left. */
    private static final int MAX_STREAMS = 16;

    private final Semaphore streams = new Semaphore(MAX_STREAMS);
    private final S3BlobStore bucket;
    private final BlobStore files;
    private final BudgetedBlobStore copies;
    private final Map<BlobKey, Download> downloads = new ConcurrentHashMap<>();

    /** A monitor for each blob in transit, so that many callers move it once and hold up no other. */
    private final LoadingCache<BlobKey, Object> transfers =
            Caffeine.newBuilder().weakValues().build(key -> new Object());

    /** {@code folder} must be on the file system of the bucket's staging folder. */
    public CachedBlobStore(S3BlobStore bucket, Path folder, long maxBytes) throws IOException {
        this.bucket = bucket;

        // Release 0.1 kept the order of the copies here. Their ages stand in for it.
        Files.deleteIfExists(folder.resolve("usage"));
        this.files = new FolderBlobStore(folder.resolve("blobs"));
        this.copies = new BudgetedBlobStore(
                new VerifyingBlobStore(files),
                new Budget(maxBytes, 0, Duration.ZERO),
                Set::of,
                folder,
                InstantSource.system());
    }

    @Override
    public void put(BlobKey key, Upload upload) throws IOException {
        synchronized (transfers.get(key)) {
            Optional<BlobInfo> there = find(key);
            if (there.isPresent() && there.get().size() != upload.size()) {
                Optional<Blob> intact = fetch(key, Long.MAX_VALUE, null);
                intact.ifPresent(Blob::close);
                there = intact.map(Blob::info);
            }
            if (there.isEmpty()) {
                bucket.write(key, upload);
            }
        }
    }

    @Override
    public Optional<BlobInfo> find(BlobKey key) throws IOException {
        Optional<BlobInfo> info = bucket.find(key);
        if (info.isEmpty() && files.exists(key)) {
            copies.delete(key);
        }
        return info;
    }

    @Override
    public Optional<Blob> open(BlobKey key) throws IOException {
        if ((downloads.containsKey(key) || files.exists(key)) && find(key).isEmpty()) {
            return Optional.empty();
        }
        synchronized (transfers.get(key)) {
            Download running = downloads.get(key);
            Optional<Blob> here = running != null ? Optional.of(running.open()) : copies.open(key);
            return here.isPresent() ? here : fetch(key, CHECKED_FIRST_BYTES, null);
        }
    }

    @Override
    public <A, R> List<R> each(List<A> items, IOFunction<A, R> step) throws IOException {
        return bucket.each(items, step);
    }

    @Override
    public boolean delete(BlobKey key) throws IOException {
        boolean deleted = bucket.delete(key);
        copies.delete(key);
        return deleted;
    }

    @Override
    public void list(Consumer<BlobInfo> visitor) throws IOException {
        bucket.list(visitor);
    }

    /** Brings the copies within their bound, apart from those being read. Every download does so too. */
    public synchronized void trim() throws IOException {
        copies.sweep(unused -> {});
    }

    /** About what the copies take as files. */
    public long diskBytes() {
        return copies.diskBytes();
    }

    @Override
    public void close() throws IOException {
        copies.close();
    }

    /**
     * Downloads and checks a blob, under its monitor. It is deleted as damaged only if two downloads in a row give the same wrong bytes.
     *
     * @param checkedFirst a longer blob is returned while it arrives
     * @param wrong what the last download gave
     */
    private Optional<Blob> fetch(BlobKey key, long checkedFirst, @Nullable Digest wrong) throws IOException {
        for (int attempt = 0; attempt < Bucket.ATTEMPTS; attempt++) {
            Download download = bucket.download(key).orElse(null);
            if (download == null) {
                return Optional.empty();
            } else if (download.info.size() > checkedFirst && streams.tryAcquire()) {
                return Optional.of(stream(download));
            }
            // Whoever asks meanwhile gets the copy, so they must first see that the bucket still has the blob.
            downloads.putIfAbsent(key, download);
            try (download) {
                if (isIntact(download)) {
                    Blob blob = download.open();
                    keep(key, download.copy);
                    return Optional.of(blob);
                } else if (download.copy.digest().equals(wrong)) {
                    LOG.warn("Deleting the damaged blob {}", key.path());
                    delete(key);
                    return Optional.empty();
                }
                wrong = download.copy.digest();
            } finally {
                downloads.remove(key, download);
            }
        }
        throw new StoreUnavailable("every download of " + key.path() + " gives other bytes");
    }

    private Blob stream(Download download) throws IOException {
        Blob blob;
        try {
            blob = download.open();
        } catch (IOException e) {
            streams.release();
            download.close();
            throw e;
        }
        downloads.put(download.info.key(), download);
        bucket.bucket().inBackground(() -> {
            try {
                finishStreaming(download);
            } catch (IOException e) {
                LOG.warn("A download from the bucket failed: {}", e.getMessage());
            } finally {
                streams.release();
            }
        });
        return blob;
    }

    /** Wrong bytes are looked into before the readers fail, so that one who tries again gets the blob or a miss. */
    private void finishStreaming(Download download) throws IOException {
        BlobKey key = download.info.key();
        try (download) {
            try {
                boolean intact = isIntact(download);
                synchronized (transfers.get(key)) {
                    if (intact) {
                        keep(key, download.copy);
                    } else {
                        fetch(key, Long.MAX_VALUE, download.copy.digest()).ifPresent(Blob::close);
                    }
                    downloads.remove(key, download);
                }
            } finally {
                synchronized (transfers.get(key)) {
                    downloads.remove(key, download);
                }
            }
        }
    }

    /** Takes in the rest of a download, and returns whether it matches its digest. */
    private static boolean isIntact(Download download) throws IOException {
        download.drain();
        boolean intact = download.copy.matches(download.info.key().digest());
        if (intact) {
            download.approve();
        }
        return intact;
    }

    private void keep(BlobKey key, Upload copy) {
        try {
            copies.put(key, copy);
            trim();
        } catch (NoRoom e) {
            LOG.debug("Serving {} without keeping a copy", key.path(), e);
        } catch (IOException e) {
            LOG.warn("Could not keep a copy of {}", key.path(), e);
        }
    }
}
