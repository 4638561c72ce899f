package dev.cacheledger.http;

import dev.cacheledger.query.Unavailable;
import java.util.concurrent.atomic.AtomicLong;

/** Bounds the memory that request bodies hold at once, to half of the heap. Past that, a request is refused at once. */
final class BodyBudget {
    /** What a streamed upload holds, whatever its length. */
    static final long STREAM_BYTES = 1024 * 1024;

    private final AtomicLong left = new AtomicLong(Runtime.getRuntime().maxMemory() / 2);

    void take(long bytes) {
        if (left.addAndGet(-bytes) < 0) {
            give(bytes);
            throw Unavailable.overload("too many uploads are in flight");
        }
    }

    void give(long bytes) {
        left.addAndGet(bytes);
    }
}
