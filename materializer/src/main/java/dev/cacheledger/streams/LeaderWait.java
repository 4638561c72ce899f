package dev.cacheledger.streams;

import java.util.concurrent.CompletableFuture;

/** Opening a store asks its partition's leader. While there is none, that would block the thread that folds all the others. */
final class LeaderWait {
    private final LogEnd log;
    private final int partition;
    private CompletableFuture<Long> end;

    LeaderWait(LogEnd log, int partition) {
        this.log = log;
        this.partition = partition;
        this.end = log.of(partition);
    }

    /** Whether a leader has answered. It does not block, and asks again if none did. */
    boolean isOver() {
        if (end.isCompletedExceptionally()) {
            end = log.of(partition);
        }
        return end.isDone() && !end.isCompletedExceptionally();
    }
}
