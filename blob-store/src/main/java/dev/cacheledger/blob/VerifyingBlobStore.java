package dev.cacheledger.blob;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cacheledger.model.BlobNames;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Limits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Treats a blob that does not match its digest as absent, and deletes it. A blob is hashed when it is first used, again
 * whenever its size or modification time changes, and again after a day.
 */
public final class VerifyingBlobStore implements BlobStore {
    private static final Logger LOG = LoggerFactory.getLogger(VerifyingBlobStore.class);
    private static final int MAX_REMEMBERED = 100_000;

    private static final int MAX_CONTENT_BYTES = 16 << 20;
    private static final int ENTRY_BYTES = 300;

    /** Of the reads at once that find no copy in memory, one in this many makes one. So a blob that is read once seldom pays for it. */
    static final int READS_PER_COPY = 16;

    private final AtomicInteger uncopiedReads = new AtomicInteger();
    private final BlobStore store;
    private final KeyLocks locks = new KeyLocks();
    private final Cache<BlobKey, BlobInfo> verified = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(MAX_REMEMBERED)
            .expireAfterWrite(Duration.ofDays(1))
            .build();

    /** Small blobs that were read lately. One serves only while its file is there and intact. */
    private final Cache<BlobKey, Bytes> contents = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(MAX_CONTENT_BYTES)
            .weigher((BlobKey key, Bytes bytes) -> bytes.size() + ENTRY_BYTES)
            .build();

    public VerifyingBlobStore(BlobStore store) {
        this.store = store;
    }

    @Override
    public void put(BlobKey key, Upload upload) throws IOException {
        boolean present = store.exists(key) && find(key).isPresent();
        store.put(key, upload);
        if (!present) {
            store.find(key).ifPresent(info -> verified.put(key, info));
        }
    }

    @Override
    public Optional<BlobInfo> find(BlobKey key) throws IOException {
        Optional<BlobInfo> info = store.find(key);
        if (info.isEmpty() || isVerified(info.get())) {
            return info;
        }
        Optional<Blob> blob = open(key);
        blob.ifPresent(Blob::close);
        return blob.map(Blob::info);
    }

    /** Most of the blobs that a client asks about for the first time are absent. */
    @Override
    public Optional<BlobInfo> promise(BlobKey key) throws IOException {
        return verified.getIfPresent(key) != null || store.exists(key) ? find(key) : Optional.empty();
    }

    @Override
    public boolean exists(BlobKey key) throws IOException {
        return store.exists(key);
    }

    @Override
    public Optional<Blob> open(BlobKey key) throws IOException {
        Optional<Blob> blob = store.open(key);
        boolean intact = false;
        try {
            intact = blob.isPresent() && (isVerified(blob.get().info()) || verify(blob.get()));
            return intact ? blob : Optional.empty();
        } finally {
            if (!intact) {
                blob.ifPresent(Blob::close);
            }
        }
    }

    @Override
    public Optional<Blob> openAtOnce(BlobKey key) throws IOException {
        BlobInfo checked = verified.getIfPresent(key);
        Optional<Blob> blob = checked == null ? Optional.empty() : store.openAtOnce(key);
        if (blob.isPresent() && !blob.get().info().equals(checked)) {
            blob.get().close();
            return Optional.empty();
        }
        return blob;
    }

    @Override
    public Optional<Bytes> readAtOnce(BlobKey key) throws IOException {
        BlobInfo checked = verified.getIfPresent(key);
        if (checked == null || checked.size() > Limits.INLINE_BYTES) {
            return Optional.empty();
        }
        Bytes known = contents.getIfPresent(key);
        if ((known == null && uncopiedReads.incrementAndGet() % READS_PER_COPY != 0)
                || !store.findAtOnce(key).equals(Optional.of(checked))) {
            return Optional.empty();
        }
        return known != null ? Optional.of(known) : remember(key, store.read(key, (int) checked.size()));
    }

    @Override
    public Optional<byte[]> read(BlobKey key, int size) throws IOException {
        Bytes known = contents.getIfPresent(key);
        if (known != null) {
            return find(key).filter(info -> info.size() == size).map(info -> known.toArray());
        }
        Optional<byte[]> bytes = BlobStore.super.read(key, size);
        return size > Limits.INLINE_BYTES || remember(key, bytes).isPresent() ? bytes : Optional.empty();
    }

    @Override
    public boolean delete(BlobKey key) throws IOException {
        contents.invalidate(key);
        verified.invalidate(key);
        return store.delete(key);
    }

    @Override
    public void list(Consumer<BlobInfo> visitor) throws IOException {
        store.list(visitor);
    }

    /** Bytes that do not match have been damaged since their file was checked, so its next reader checks it again. */
    private Optional<Bytes> remember(BlobKey key, Optional<byte[]> read) throws IOException {
        if (read.isEmpty()) {
            return Optional.empty();
        } else if (!BlobNames.matches(key.digest(), () -> new ByteArrayInputStream(read.get()))) {
            verified.invalidate(key);
            return Optional.empty();
        }
        Bytes intact = Bytes.of(read.get());
        contents.put(key, intact);
        return Optional.of(intact);
    }

    private boolean isVerified(BlobInfo info) {
        return info.equals(verified.getIfPresent(info.key()));
    }

    /** Under a lock, so that many readers of one large blob hash it once. */
    private boolean verify(Blob blob) throws IOException {
        BlobInfo info = blob.info();
        synchronized (locks.of(info.key())) {
            if (isVerified(info) || BlobNames.matches(info.key().digest(), blob::stream)) {
                verified.put(info.key(), info);
                return true;
            }
            // Another reader may have found the damage first, and an upload may since have mended it.
            if (store.find(info.key()).equals(Optional.of(info))) {
                LOG.warn("Deleting the damaged blob {}", info.key().path());
                delete(info.key());
            }
            return false;
        }
    }
}
