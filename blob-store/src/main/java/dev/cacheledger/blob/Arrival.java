package dev.cacheledger.blob;

import java.util.concurrent.CompletableFuture;

/** How far the download of a blob has come. Any thread may ask. */
public final class Arrival {
    /** For a blob that is all there. */
    static final Arrival OVER = new Arrival(CompletableFuture.completedFuture(true));

    private final CompletableFuture<Boolean> whole;
    private CompletableFuture<Boolean> more = new CompletableFuture<>();
    private long arrived;

    Arrival(CompletableFuture<Boolean> whole) {
        this.whole = whole;
    }

    /** Completes once the whole blob is there, and matches its digest. */
    public CompletableFuture<Boolean> whole() {
        return whole;
    }

    public boolean isOver() {
        return whole.isDone() && !whole.isCompletedExceptionally();
    }

    /** Completes once that many bytes can be read. Nobody has checked them, so a reader must hold its last back until the blob is {@link #whole}. */
    public synchronized CompletableFuture<Boolean> first(long bytes) {
        if (whole.isDone()) {
            return whole;
        }
        return arrived >= bytes ? CompletableFuture.completedFuture(true) : more.thenCompose(unused -> first(bytes));
    }

    /** Wakes the readers. It is called once more after {@link #whole} has completed. */
    void reach(long bytes) {
        CompletableFuture<Boolean> waiting;
        synchronized (this) {
            arrived = bytes;
            waiting = more;
            more = new CompletableFuture<>();
        }
        waiting.complete(true);
    }
}
