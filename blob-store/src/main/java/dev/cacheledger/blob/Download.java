package dev.cacheledger.blob;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.apache.commons.io.IOUtils;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;

/** One blob on its way from a bucket into a temporary file, which can be read meanwhile. */
final class Download implements Closeable {
    /** After this much progress, earlier breaks no longer count. */
    private static final long FORGIVING_BYTES = 8L << 20;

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
    static Optional<Download> begin(Bucket bucket, BlobKey key, Staging staging) throws IOException {
        ResponseInputStream<GetObjectResponse> body =
                bucket.get(S3BlobStore.nameOf(key), 0).orElse(null);
        if (body == null) {
            return Optional.empty();
        }
        Download download =
                new Download(bucket, key, body, staging.begin(key.digest().algorithm()));
        try {
            // Found out now, a full disk is a refusal, and not an answer that breaks off.
            download.copy.requireRoom(download.info.size());
        } catch (IOException e) {
            download.close();
            throw e;
        }
        return Optional.of(download);
    }

    /** A reader, which stays usable after this is closed. The first must be made before another thread drains. */
    Blob open() throws IOException {
        return new Blob(info, copy.reader(), arrival, () -> {});
    }

    /** Takes in the rest. The SDK retries only until a body begins, so one that breaks off is resumed here. */
    void drain() throws IOException {
        long progress = 0;
        for (int failures = 1; !drainBody(); failures++) {
            if (copy.size() - progress >= FORGIVING_BYTES) {
                progress = copy.size();
                failures = 1;
            }
            if (failures == Bucket.ATTEMPTS) {
                throw new StoreUnavailable("the download of " + info.key().path() + " keeps breaking off");
            }
            IOUtils.closeQuietly(body);
            body = resume();
        }
    }

    /** If the bucket cannot be reached, this waits until it will be tried again, and gives no bytes. */
    private InputStream resume() {
        try {
            return bucket.get(S3BlobStore.nameOf(info.key()), copy.size())
                    .map(InputStream.class::cast)
                    .orElse(InputStream.nullInputStream());
        } catch (StoreUnavailable e) {
            LockSupport.parkNanos(Bucket.BACKOFF.toNanos());
            return InputStream.nullInputStream();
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
