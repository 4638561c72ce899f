package dev.cacheledger.http;

import dev.cacheledger.query.Unavailable;
import java.util.concurrent.atomic.AtomicLong;

/** Bounds the memory that request bodies hold at once. Past that, a request is refused at once. */
final class BodyBudget {
    /** What a streamed upload holds, whatever its length. */
    static final long STREAM_BYTES = 1024 * 1024;

    /** These always pass, since the number of connections bounds them. Most of the nodes' own queries are so small. */
    private static final long SMALL_BYTES = 2048;

    private final AtomicLong left;

    BodyBudget(long bytes) {
        this.left = new AtomicLong(bytes);
    }

    void take(long bytes) {
        if (left.addAndGet(-bytes) < 0 && bytes > SMALL_BYTES) {
            give(bytes);
            throw Unavailable.overload("too many uploads are in flight");
        }
    }

    void give(long bytes) {
        left.addAndGet(bytes);
    }
}
