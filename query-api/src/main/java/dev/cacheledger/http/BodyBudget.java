package dev.cacheledger.http;

import dev.cacheledger.query.Unavailable;
import java.util.concurrent.atomic.AtomicLong;

/** Bounds the memory that request bodies hold at once. Past that, a request is refused at once. */
final class BodyBudget {
    /** What a streamed upload holds, whatever its length. */
    static final long STREAM_BYTES = 1024 * 1024;

    /** These always pass, since the number of connections bounds them. Most of the nodes' own queries are so small. */
    private static final long SMALL_BYTES = 2048;

    /** Anyone can make the requests that need no grant, and must not be able to crowd out those who have one. */
    record Pair(BodyBudget granted, BodyBudget anyones) {
        static Pair ofThisHeap() {
            long heap = Runtime.getRuntime().maxMemory();
            return new Pair(new BodyBudget(heap / 2), new BodyBudget(heap / 6));
        }

        BodyBudget of(boolean isPublic) {
            return isPublic ? anyones : granted;
        }
    }

    private final AtomicLong left;

    BodyBudget(long bytes) {
        this.left = new AtomicLong(bytes);
    }

    private void take(long bytes) {
        if (left.addAndGet(-bytes) < 0 && bytes > SMALL_BYTES) {
            give(bytes);
            throw Unavailable.overload("too many transfers are in flight");
        }
    }

    /** What one request holds of the budget. */
    final class Share {
        private long held;

        void resize(long bytes) {
            release();
            take(bytes);
            held = bytes;
        }

        void add(long bytes) {
            take(bytes);
            held += bytes;
        }

        void release() {
            give(held);
            held = 0;
        }
    }

    private void give(long bytes) {
        left.addAndGet(bytes);
    }
}
