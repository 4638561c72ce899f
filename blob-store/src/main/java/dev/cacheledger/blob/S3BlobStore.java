package dev.cacheledger.blob;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOFunction;

/** One object per blob. Opening one downloads whatever is there to a temporary file; {@link CachedBlobStore} checks it. */
public record S3BlobStore(Bucket bucket, Staging staging) implements BlobStore {
    static final String FOLDER = "blobs/";

    /** Nodes that race past the check write bytes of the same digest, and S3 swaps objects whole. */
    @Override
    public void put(BlobKey key, Upload upload) throws IOException {
        if (find(key).isEmpty()) {
            write(key, upload);
        }
    }

    @Override
    public Optional<BlobInfo> find(BlobKey key) throws IOException {
        return bucket.find(nameOf(key)).map(item -> new BlobInfo(key, item.size(), item.modified()));
    }

    @Override
    public Optional<Blob> open(BlobKey key) throws IOException {
        try (Download download = download(key).orElse(null)) {
            if (download == null) {
                return Optional.empty();
            }
            download.drain();
            download.approve();
            return Optional.of(download.open());
        }
    }

    @Override
    public <A, R> List<R> each(List<A> items, IOFunction<A, R> step) throws IOException {
        return bucket.each(items, step);
    }

    @Override
    public boolean delete(BlobKey key) throws IOException {
        boolean present = find(key).isPresent();
        if (present) {
            bucket.delete(nameOf(key));
        }
        return present;
    }

    @Override
    public void list(Consumer<BlobInfo> visitor) throws IOException {
        Bucket.Listing listing = bucket.list(FOLDER);
        for (Bucket.Item item = listing.next(); item != null; item = listing.next()) {
            Optional<BlobKey> key = BlobKey.fromPath(item.name());
            if (key.isPresent()) {
                visitor.accept(new BlobInfo(key.get(), item.size(), item.modified()));
            }
        }
    }

    /** For a caller that has just found the blob absent. */
    void write(BlobKey key, Upload upload) throws IOException {
        bucket.put(nameOf(key), upload);
    }

    Optional<Download> download(BlobKey key) throws IOException {
        return Download.begin(bucket, key, staging);
    }

    static String nameOf(BlobKey key) {
        return FOLDER + key.path();
    }
}
