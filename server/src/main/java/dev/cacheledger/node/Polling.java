package dev.cacheledger.node;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits, during a start, for something that gives no signal. */
final class Polling {
    private static final Duration PAUSE = Duration.ofMillis(100);

    private Polling() {}

    static void until(Duration limit, String otherwise, BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start > limit.toNanos()) {
                throw new CannotStart(otherwise);
            }
            pause();
        }
    }

    static void pause() {
        LockSupport.parkNanos(PAUSE.toNanos());
    }
}
