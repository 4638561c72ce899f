package dev.cacheledger.streams;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cacheledger.query.Verify;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.replay.PartitionCheck;
import dev.cacheledger.state.LiveView;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** The checks that this node runs, one at a time. Each is asked after by its name until it is done. */
final class PartitionChecks implements AutoCloseable {
    private static final int MAX_KEPT = 4096;
    private static final Duration HOLD = Duration.ofMillis(500);

    private record Job(PartitionCheck verification, CompletableFuture<Verify.Progress> result) {}

    private final LogSource source;
    private final Recovery recovery;
    private final Cache<List<Object>, Job> jobs = Caffeine.newBuilder()
            .maximumSize(MAX_KEPT)
            .expireAfterAccess(Duration.ofMinutes(5))
            .build();
    private final ExecutorService thread = new ThreadPoolExecutor(
            0,
            1,
            1,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(MAX_KEPT),
            task -> new Thread(task, "cacheledger-verify"));

    PartitionChecks(LogSource source, Recovery recovery) {
        this.recovery = recovery;
        this.source = source;
    }

    /** {@code guarded} runs a check on the live view, and fails if the partition moves meanwhile. */
    CompletableFuture<Verify.Progress> ask(
            int partition, Verify query, Function<Function<LiveView, Verify.Progress>, Verify.Progress> guarded) {
        List<Object> name = List.of(query.name(), partition);
        Job job = jobs.get(name, unused -> {
            PartitionCheck verification = new PartitionCheck(
                    source,
                    partition,
                    (into, through, damage, eachBatch) -> recovery.restore(partition, into, through, damage, eachBatch)
                            .next(),
                    query);
            return new Job(verification, CompletableFuture.supplyAsync(() -> guarded.apply(verification::run), thread));
        });
        return job.result.copy().completeOnTimeout(job.verification.soFar(), HOLD.toMillis(), TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() {
        thread.shutdownNow();
    }
}
