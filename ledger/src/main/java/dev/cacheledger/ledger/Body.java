package dev.cacheledger.ledger;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;

/** A request's bytes, on any transport. They are not asked for until an operation has accepted the request. */
public interface Body {
    /** The stream, paused. A body that says it is longer than {@code limit} is refused here. */
    ReadStream<Buffer> open(long limit);

    /** A body whose stream is the value compressed with zstd. */
    record Zstd(Body packed) implements Body {
        @Override
        public ReadStream<Buffer> open(long limit) {
            return packed.open(limit);
        }
    }
}
