package dev.cacheledger.blob;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A bucket, read through a bounded folder of checked copies. The bucket alone says whether a blob exists, and is asked
 * on every read, so what another node deleted is never served from here.
 */
public final class CachedBlobStore implements BlobStore, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CachedBlobStore.class);

    private final S3BlobStore bucket;
    private final BudgetedBlobStore copies;
    private final long maxBytes;

    /** A monitor for each blob in transit, so that many callers move it once and hold up no other. */
    private final LoadingCache<BlobKey, Object> transfers =
            Caffeine.newBuilder().weakValues().build(key -> new Object());

    /** {@code folder} must be on the file system of the bucket's staging folder. */
    public CachedBlobStore(S3BlobStore bucket, Path folder, long maxBytes) throws IOException {
        this.bucket = bucket;
        this.maxBytes = maxBytes;
        // Release 0.1 kept the order of the copies here. Their ages stand in for it.
        Files.deleteIfExists(folder.resolve("usage"));
        this.copies = new BudgetedBlobStore(
                new VerifyingBlobStore(new FolderBlobStore(folder.resolve("blobs"))),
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
                Optional<Blob> intact = fetch(there.get());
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
        if (info.isEmpty()) {
            copies.delete(key);
        }
        return info;
    }

    @Override
    public Optional<Blob> open(BlobKey key) throws IOException {
        Optional<BlobInfo> info = find(key);
        if (info.isEmpty()) {
            return Optional.empty();
        } else if (info.get().size() > maxBytes) {
            return fetch(info.get());
        }
        synchronized (transfers.get(key)) {
            Optional<Blob> copy = copies.open(key);
            return copy.isPresent() ? copy : fetch(info.get());
        }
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

    /** Downloads and checks a blob. It is deleted as damaged only if two downloads in a row give the same wrong bytes. */
    private Optional<Blob> fetch(BlobInfo info) throws IOException {
        BlobKey key = info.key();
        Digest wrong = null;
        for (int attempt = 0; attempt < Bucket.ATTEMPTS; attempt++) {
            try (Upload copy = bucket.download(key).orElse(null)) {
                if (copy == null) {
                    return Optional.empty();
                } else if (copy.matches(key.digest())) {
                    Blob blob = new Blob(new BlobInfo(key, copy.size(), info.modified()), copy.reader());
                    keep(key, copy);
                    return Optional.of(blob);
                } else if (copy.digest().equals(wrong)) {
                    LOG.warn("Deleting the damaged blob {}", key.path());
                    delete(key);
                    return Optional.empty();
                }
                wrong = copy.digest();
            }
        }
        throw new StoreUnavailable("every download of " + key.path() + " gives other bytes");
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
