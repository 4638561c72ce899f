package dev.cacheledger.streams;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Where each partition ended up to 100 ms ago. Under load the fold has got there already, so nobody waits for it. */
final class RecentLogEnd implements LogEnd {
    private static final long MOMENT_NANOS = Duration.ofMillis(100).toNanos();

    private record Sample(CompletableFuture<Long> end, long askedAt) {}

    private final LogEnd current;
    private final AtomicReferenceArray<@Nullable Sample> last;

    RecentLogEnd(LogEnd current, int partitions) {
        this.current = current;
        this.last = new AtomicReferenceArray<>(partitions);
    }

    @Override
    public CompletableFuture<Long> of(int partition) {
        long now = System.nanoTime();
        Sample known = last.get(partition);
        if (known == null || now - known.askedAt > MOMENT_NANOS) {
            known = new Sample(current.of(partition), now);
            last.set(partition, known);
        }
        return known.end;
    }
}
