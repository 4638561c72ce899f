package dev.cacheledger.blob;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.apache.commons.io.IOUtils;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;

/** One blob on its way from a bucket into a temporary file, which can be read meanwhile. */
final class Download implements Closeable {
    final BlobInfo info;
    final Upload copy;

    private final Bucket bucket;
    private final Arrival arrival = new Arrival(new CompletableFuture<>());
    private InputStream body;

    private Download(Bucket bucket, BlobKey key, ResponseInputStream<GetObjectResponse> body, Upload copy) {
        this.bucket = bucket;
        this.body = body;
        this.copy = copy;
        this.info = new BlobInfo(
                key, body.response().contentLength(), body.response().lastModified());
    }

    /** Empty if there is no such blob. */
    static Optional<Download> begin(Bucket bucket, BlobKey key, Staging staging) throws StoreUnavailable {
        return bucket.get(S3BlobStore.nameOf(key), 0)
                .map(body -> new Download(
                        bucket, key, body, staging.begin(key.digest().algorithm())));
    }

    /** A reader, which stays usable after this is closed. The first must be made before another thread drains. */
    Blob open() throws IOException {
        return new Blob(info, copy.reader(), arrival, () -> {});
    }

    /** Takes in the rest. The SDK retries only until a body begins, so one that breaks off is resumed here. */
    void drain() throws IOException {
        for (int attempt = 1; !drainBody(); attempt++) {
            if (attempt == Bucket.ATTEMPTS) {
                throw new StoreUnavailable("the download of " + info.key().path() + " keeps breaking off");
            }
            IOUtils.closeQuietly(body);
            body = bucket.get(S3BlobStore.nameOf(info.key()), copy.size())
                    .orElseThrow(() -> new StoreUnavailable(info.key().path() + " was deleted during its download"));
        }
    }

    /** Lets the readers have all of it. */
    void approve() {
        arrival.whole().complete(true);
        arrival.reach(copy.size());
    }

    /** The readers fail, unless it was approved. */
    @Override
    public void close() throws IOException {
        arrival.whole()
                .completeExceptionally(
                        new StoreUnavailable("the download of " + info.key().path() + " failed"));
        arrival.reach(copy.size());
        IOUtils.closeQuietly(body);
        copy.close();
    }

    /** False if the connection broke. A failure of the disk is thrown. */
    private boolean drainBody() throws IOException {
        byte[] buffer = new byte[(int) Math.min(info.size() + 1, 128 * 1024)];
        while (true) {
            int count;
            try {
                count = body.readNBytes(buffer, 0, buffer.length);
            } catch (IOException | SdkException broken) {
                count = 0;
            }
            if (count == 0) {
                return copy.size() >= info.size();
            }
            copy.write(ByteBuffer.wrap(buffer, 0, count));
            arrival.reach(copy.size());
        }
    }
}
