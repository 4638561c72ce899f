package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;

import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Supplier;

/** A request's bytes, on any transport. They are not asked for until an operation has accepted the request. */
public interface Body {
    /** The stream, paused. A body that says it is longer than {@code limit} is refused here. */
    ReadStream<Buffer> open(long limit);

    /** Bytes that have all arrived. */
    static Body of(Buffer whole) {
        Queue<Buffer> left = new ArrayDeque<>(List.of(whole));
        return pulling(() -> succeededFuture(Optional.ofNullable(left.poll())));
    }

    /** A body whose next piece, which is empty at the end, is asked for once there is room for it. */
    static Body pulling(Supplier<Future<Optional<Buffer>>> next) {
        return limit -> new PulledStream(next);
    }

    /** A body whose stream is the value compressed with zstd. */
    record Zstd(Body packed) implements Body {
        @Override
        public ReadStream<Buffer> open(long limit) {
            return packed.open(limit);
        }
    }
}
