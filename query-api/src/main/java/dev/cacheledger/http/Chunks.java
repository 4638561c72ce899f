package dev.cacheledger.http;

import dev.cacheledger.ledger.Futures;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.util.Optional;

/** Sends what a blocking producer gives, a chunk at a time and no faster than the client reads. It holds no thread between chunks. */
public interface Chunks {
    /** The next chunk, which is empty at the end. */
    Future<Optional<byte[]>> next();

    /** Called once, however the answer ends. */
    void close();

    static Future<Void> send(Chunks chunks, HttpServerResponse response) {
        response.setChunked(true);
        return Futures.repeat(() -> chunks.next()
                        .compose(chunk -> chunk.isEmpty()
                                ? response.end().map(false)
                                : response.write(Buffer.buffer(chunk.get())).map(true)))
                .mapEmpty();
    }
}
