package dev.cacheledger.http;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.ledger.Value;
import io.vertx.core.Future;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import org.apache.commons.io.IOUtils;

/** A range of a value. It is read on the event loop, as a file that is sent over HTTP/1 is. */
public final class ValueChunks implements Chunks {
    public static final int CHUNK_BYTES = 256 * 1024;

    private final Value value;
    private final InputStream in;
    private long toSkip;
    private long left;

    /** Takes over {@code value}, which must have all of the range. */
    public ValueChunks(Value value, long offset, long length) {
        this.value = value;
        this.in = value.stream();
        this.toSkip = offset;
        this.left = length;
    }

    @Override
    public Future<Optional<byte[]>> next() {
        try {
            byte[] chunk = read();
            return succeededFuture(chunk.length == 0 ? Optional.empty() : Optional.of(chunk));
        } catch (IOException e) {
            return failedFuture(e);
        }
    }

    /** Gives no bytes at the end. */
    byte[] read() throws IOException {
        in.skipNBytes(toSkip);
        toSkip = 0;
        byte[] chunk = IOUtils.readFully(in, (int) Math.min(left, CHUNK_BYTES));
        left -= chunk.length;
        return chunk;
    }

    boolean hasMore() {
        return left > 0;
    }

    @Override
    public void close() {
        value.close();
    }
}
