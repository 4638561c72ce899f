package dev.cacheledger.blob;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.Digest;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;

/**
 * A shelf in a bucket. A file is written to the staging folder first.
 *
 * @param root empty, or a folder with a slash at its end
 */
public record BucketShelf(Bucket bucket, String root, Staging staging) implements Shelf {

    @Override
    public void put(String name, Filling filling) throws IOException {
        try (Upload upload = staging.begin(Digest.Algorithm.SHA256)) {
            try (OutputStream out = new BufferedOutputStream(into(upload), 1 << 16)) {
                filling.writeTo(out);
            }
            bucket.put(root + name, upload);
        }
    }

    /** A download that breaks off fails, so that it is not taken for a damaged file. */
    @Override
    public InputStream open(String name) throws IOException {
        ResponseInputStream<GetObjectResponse> body =
                bucket.get(root + name, 0).orElseThrow(() -> new NoSuchFileException(locate(name)));
        return new FilterInputStream(body) {
            private long left = requireNonNullElse(body.response().contentLength(), 0L);

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                try {
                    int count = body.read(bytes, offset, length);
                    left -= Math.max(0, count);
                    if (count < 0 && left > 0) {
                        throw new EOFException();
                    }
                    return count;
                } catch (IOException | SdkException e) {
                    throw new StoreUnavailable("the download of " + locate(name) + " broke off", e);
                }
            }
        };
    }

    @Override
    public List<Item> list(String folder) throws IOException {
        List<Item> items = new ArrayList<>();
        Bucket.Listing listing = bucket.list(root + folder + "/");
        for (Bucket.Item item = listing.next(); item != null; item = listing.next()) {
            items.add(new Item(item.name(), item.size()));
        }
        return items;
    }

    @Override
    public void delete(String name) throws IOException {
        bucket.delete(root + name);
    }

    @Override
    public String locate(String name) {
        return bucket.url(root + name);
    }

    private static OutputStream into(Upload upload) {
        return new OutputStream() {
            @Override
            public void write(int one) throws IOException {
                write(new byte[] {(byte) one}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                upload.write(ByteBuffer.wrap(bytes, offset, length));
            }
        };
    }
}
