package dev.cacheledger.http;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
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
        Promise<Void> done = Promise.promise();
        pump(chunks, response.setChunked(true), done);
        return done.future();
    }

    private static void pump(Chunks chunks, HttpServerResponse response, Promise<Void> done) {
        chunks.next()
                .compose(chunk -> chunk.isEmpty()
                        ? response.end().map(false)
                        : response.write(Buffer.buffer(chunk.get())).map(true))
                .onFailure(done::fail)
                .onSuccess(more -> {
                    if (more) {
                        Vertx.currentContext().runOnContext(unused -> pump(chunks, response, done));
                    } else {
                        done.complete();
                    }
                });
    }
}
