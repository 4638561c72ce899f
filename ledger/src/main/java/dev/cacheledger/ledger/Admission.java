package dev.cacheledger.ledger;

import java.util.concurrent.CompletableFuture;

/** Slows writes down while the disk fills faster than it is freed. A future fails if there is no room for too long. */
public interface Admission {

    Admission FREE = new Admission() {
        @Override
        public CompletableFuture<Boolean> event(long bytes) {
            return CompletableFuture.completedFuture(true);
        }

        @Override
        public CompletableFuture<Boolean> blob(long bytes) {
            return CompletableFuture.completedFuture(true);
        }
    };

    /** For an event of about this size. */
    CompletableFuture<Boolean> event(long bytes);

    /** For a blob, or a part of one. */
    CompletableFuture<Boolean> blob(long bytes);
}
