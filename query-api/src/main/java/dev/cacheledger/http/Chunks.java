package dev.cacheledger.http;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.ledger.Futures;
import io.vertx.core.Future;
import java.util.Optional;
import java.util.function.Function;

/** Sends what a blocking producer gives, a chunk at a time and no faster than the client reads. It holds no thread between chunks. */
public interface Chunks {
    /** The next chunk, which is empty at the end. */
    Future<Optional<byte[]>> next();

    /** Called once, however the answer ends. */
    void close();

    /** Hands each chunk to {@code sink}, and the next once that one has left.  */
    default Future<?> sendTo(Function<byte[], Future<Void>> sink) {
        return Futures.repeat(() -> next().compose(chunk -> chunk.isEmpty()
                ? succeededFuture(false)
                : sink.apply(chunk.get()).map(true)));
    }
}
