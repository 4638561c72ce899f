package dev.cacheledger.blob;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import software.amazon.awssdk.core.sync.RequestBody;

/** A range of an upload as a request's body. It is read anew for each signature and retry, and never held in memory. */
final class Slice implements Closeable {
    private final Upload upload;
    private final long from;
    private final long length;
    private final List<InputStream> opened = new ArrayList<>();

    Slice(Upload upload, long from, long length) {
        this.upload = upload;
        this.from = from;
        this.length = length;
    }

    RequestBody body() {
        return RequestBody.fromContentProvider(this::open, length, "application/octet-stream");
    }

    @Override
    public void close() throws IOException {
        for (InputStream in : opened) {
            in.close();
        }
    }

    private InputStream open() {
        try {
            InputStream in = upload.open();
            opened.add(in);
            in.skipNBytes(from);
            return new InputStream() {
                private long left = length;

                @Override
                public int read() throws IOException {
                    byte[] one = new byte[1];
                    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
                }

                @Override
                public int read(byte[] bytes, int offset, int most) throws IOException {
                    int count = left == 0 ? -1 : in.read(bytes, offset, (int) Math.min(most, left));
                    left -= Math.max(count, 0);
                    return count;
                }
            };
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
