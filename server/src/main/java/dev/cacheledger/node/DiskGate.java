package dev.cacheledger.node;

import dev.cacheledger.blob.Throttle;
import dev.cacheledger.ledger.Admission;
import dev.cacheledger.model.Sizes;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** The {@link Admission} of a data folder with a budget. Writes go on at a rate that falls with the room that is left. */
final class DiskGate implements Admission {
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(15);

    /** Writes may come at the rate that would fill what is left in this time. */
    private static final double SECONDS_TO_FILL = 2;

    /**
     * An event takes three times its size: in the log, in the state, and for its snapshot. That room comes back only when a
     * sweep ends, and a blob's at any moment, so events get four times as long to fill it.
     */
    private static final int EVENT_WEIGHT = 3 * 4;

    private final long budget;
    private final boolean hasBlobs;
    private final Throttle room;

    /** A blob cannot be evicted within its grace time, so at most 70% of the budget may be uploaded in that time. */
    private final Throttle grace;

    private volatile boolean over;

    DiskGate(NodeSettings settings, long budget) {
        String name = "the budget of " + Sizes.format(budget);
        double graceSeconds = Math.max(1, settings.config().grace().toMillis()) / 1000.0;
        this.budget = budget;
        this.hasBlobs = settings.budgetsBlobs();
        this.room = new Throttle(
                0,
                0,
                LONGEST_WAIT,
                name + " is full of what is reviewed or in use, or is filling faster than it can be freed");
        this.grace = new Throttle(
                0.4 * budget / graceSeconds,
                0.3 * budget,
                LONGEST_WAIT,
                "more is being uploaded within evictionGrace than " + name + " holds");
    }

    void adjust(DiskReading now) {
        double rate = Math.max(0, budget - now.total()) / SECONDS_TO_FILL;
        room.setRate(rate, rate / 2);
        over = now.isFarOver(budget);
    }

    boolean isOver() {
        return over;
    }

    @Override
    public CompletableFuture<Boolean> event(long bytes) {
        return room.admit(EVENT_WEIGHT * bytes);
    }

    @Override
    public CompletableFuture<Boolean> blob(long bytes) {
        return hasBlobs && bytes > 0 ? grace.admit(bytes).thenCompose(admitted -> room.admit(bytes)) : FREE.blob(bytes);
    }
}
