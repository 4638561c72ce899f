package dev.cacheledger.blob;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.function.Consumer;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;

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
        return bucket.head(FOLDER + key.path()).map(item -> new BlobInfo(key, item.size(), item.modified()));
    }

    @Override
    public Optional<Blob> open(BlobKey key) throws IOException {
        Optional<BlobInfo> info = find(key);
        try (Upload copy = info.isEmpty() ? null : download(key).orElse(null)) {
            return copy == null
                    ? Optional.empty()
                    : Optional.of(new Blob(
                            new BlobInfo(key, copy.size(), info.orElseThrow().modified()), copy.reader()));
        }
    }

    @Override
    public boolean delete(BlobKey key) throws IOException {
        boolean present = find(key).isPresent();
        if (present) {
            bucket.delete(FOLDER + key.path());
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
        bucket.put(FOLDER + key.path(), upload);
    }

    /** The whole object, hashed. The SDK retries only until a body begins, so one that breaks off is retried here. */
    Optional<Upload> download(BlobKey key) throws IOException {
        for (int attempt = 0; attempt < Bucket.ATTEMPTS; attempt++) {
            ResponseInputStream<GetObjectResponse> body =
                    bucket.get(FOLDER + key.path()).orElse(null);
            if (body == null) {
                return Optional.empty();
            }
            Upload copy = staging.begin(key.digest().algorithm());
            boolean whole = false;
            try (body) {
                Long length = body.response().contentLength();
                whole = drain(body, copy) && (length == null || length == copy.size());
            } finally {
                if (!whole) {
                    copy.close();
                }
            }
            if (whole) {
                return Optional.of(copy);
            }
        }
        throw new StoreUnavailable("the download of " + key.path() + " keeps breaking off");
    }

    /** False if the connection broke. A failure of the disk is thrown. */
    private static boolean drain(InputStream body, Upload copy) throws IOException {
        byte[] buffer = new byte[128 * 1024];
        while (true) {
            int count;
            try {
                count = body.readNBytes(buffer, 0, buffer.length);
            } catch (IOException | SdkException broken) {
                return false;
            }
            if (count == 0) {
                return true;
            }
            copy.write(ByteBuffer.wrap(buffer, 0, count));
        }
    }
}
