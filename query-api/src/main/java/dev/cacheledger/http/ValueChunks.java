package dev.cacheledger.http;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.blob.Arrival;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Value;
import dev.cacheledger.query.Unavailable;
import io.vertx.core.Future;
import java.io.IOException;
import java.util.Optional;
import org.apache.commons.io.IOUtils;

/** A range of a value. It is read on the event loop, as a file that is sent over HTTP/1 is. */
public final class ValueChunks implements Chunks {
    public static final int CHUNK_BYTES = 256 * 1024;

    private final Value value;
    private long position;
    private long left;

    /** Takes over {@code value}, which must have all of the range. */
    public ValueChunks(Value value, long offset, long length) {
        this.value = value;
        this.position = offset;
        this.left = length;
    }

    @Override
    public Future<Optional<byte[]>> next() {
        return left == 0
                ? succeededFuture(Optional.empty())
                : arrived().compose(unused -> {
                    try {
                        return succeededFuture(Optional.of(read()));
                    } catch (IOException e) {
                        return failedFuture(e);
                    }
                });
    }

    /** Completes when the next chunk can be read. The last one waits until the whole blob has been checked, so a damaged one is never sent whole. */
    Future<Boolean> arrived() {
        if (value instanceof Value.InBlob stored) {
            Arrival arrival = stored.blob().arrival();
            return Futures.here(left <= CHUNK_BYTES ? arrival.whole() : arrival.first(position + CHUNK_BYTES))
                    .recover(unused -> failedFuture(new Unavailable("the blob store failed during the download")));
        }
        return succeededFuture(true);
    }

    /** The chunk that has {@link #arrived}, which has no bytes at the end. */
    byte[] read() throws IOException {
        byte[] chunk = IOUtils.readFully(value.from(position), (int) Math.min(left, CHUNK_BYTES));
        position += chunk.length;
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
