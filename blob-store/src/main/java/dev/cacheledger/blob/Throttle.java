package dev.cacheledger.blob;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** Lets bytes through at a rate, in the order in which they were asked for. No thread waits in it. */
public final class Throttle {
    private static final int MAX_WAITING = 20_000;
    private static final Executor SHORTLY = CompletableFuture.delayedExecutor(10, TimeUnit.MILLISECONDS, Runnable::run);
    private static final CompletableFuture<Boolean> AT_ONCE = CompletableFuture.completedFuture(true);

    private record Waiter(long bytes, long since, CompletableFuture<Boolean> turn) {}

    private final String refusal;
    private final long longestWait;
    private final Queue<Waiter> waiting = new ArrayDeque<>();
    private double bytesPerSecond;
    private double burst;

    /** Below zero after a request that was larger than what had built up. */
    private double allowance;

    private long refilledAt = System.nanoTime();

    /** When the rate was last above zero. */
    private long flowingAt = refilledAt;

    /** What has waited for {@code longestWait} fails with a {@link NoRoom} that says {@code refusal}. */
    public Throttle(double bytesPerSecond, double burst, Duration longestWait, String refusal) {
        this.refusal = refusal;
        this.longestWait = longestWait.toNanos();
        this.bytesPerSecond = bytesPerSecond;
        this.burst = burst;
        this.allowance = burst;
    }

    /** {@code burst} is the most that builds up while nothing is asked for. */
    public synchronized void setRate(double bytesPerSecond, double burst) {
        refill();
        this.bytesPerSecond = bytesPerSecond;
        this.burst = burst;
    }

    /** Once the rate has been zero for the longest wait, this fails at once. */
    public synchronized CompletableFuture<Boolean> admit(long bytes) {
        long now = refill();
        if (waiting.isEmpty() && allowance > 0) {
            allowance -= bytes;
            return AT_ONCE;
        } else if (waiting.size() >= MAX_WAITING || now - flowingAt > longestWait) {
            return CompletableFuture.failedFuture(new NoRoom(refusal));
        } else if (waiting.isEmpty()) {
            SHORTLY.execute(this::drain);
        }
        Waiter waiter = new Waiter(bytes, now, new CompletableFuture<>());
        waiting.add(waiter);
        return waiter.turn;
    }

    private void drain() {
        List<Runnable> answers = new ArrayList<>();
        synchronized (this) {
            long now = refill();
            while (!waiting.isEmpty() && (allowance > 0 || now - waiting.element().since > longestWait)) {
                Waiter first = waiting.remove();
                if (allowance > 0) {
                    allowance -= first.bytes;
                    answers.add(() -> first.turn.complete(true));
                } else {
                    answers.add(() -> first.turn.completeExceptionally(new NoRoom(refusal)));
                }
            }
            if (!waiting.isEmpty()) {
                SHORTLY.execute(this::drain);
            }
        }
        answers.forEach(Runnable::run);
    }

    private long refill() {
        long now = System.nanoTime();
        allowance = Math.min(burst, allowance + bytesPerSecond * (now - refilledAt) / 1e9);
        refilledAt = now;
        flowingAt = bytesPerSecond > 0 ? now : flowingAt;
        return now;
    }
}
