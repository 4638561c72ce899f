package dev.cacheledger.acceptance.faults;

import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.Key;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes and reads each partition again and again through one node, to find the longest time that any went unserved. */
final class Probe implements AutoCloseable {
    private static final Duration PACE = Duration.ofMillis(300);

    private final Fleet fleet;
    private final List<AtomicLong> servedAt =
            Stream.generate(AtomicLong::new).limit(Fleet.PARTITIONS).toList();
    private final AtomicLong longest = new AtomicLong();
    private final ExecutorService threads = Executors.newFixedThreadPool(Fleet.PARTITIONS);
    private volatile int through;

    Probe(Fleet fleet) {
        this.fleet = fleet;
        IntStream.range(0, Fleet.PARTITIONS).forEach(partition -> threads.execute(() -> run(partition)));
    }

    void through(int node) {
        through = node;
    }

    /** Starts a measurement. */
    void reset() {
        awaitServed();
        longest.set(0);
    }

    /** Waits until every partition has been served anew, and returns the longest gap since {@link #reset}. */
    Duration awaitServed() {
        long now = System.nanoTime();
        Fleet.await(
                "every partition to be served",
                () -> servedAt.stream().allMatch(at -> at.get() != 0 && at.get() > now + PACE.toNanos()));
        return Duration.ofNanos(longest.get());
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }

    private void run(int partition) {
        for (int round = 0; !Thread.currentThread().isInterrupted(); round++) {
            Key key = Key.of(Workload.NS, Workload.markers("probe" + round).get(partition));
            LedgerClient client = LedgerClient.to(fleet.url(through))
                    .namespace(Workload.NS.name())
                    .attempts(1)
                    .timeout(Duration.ofSeconds(2))
                    .build();
            if (Workload.attempt(() -> client.put(key, new byte[1]))
                    .flatMap(unused -> Workload.attempt(() -> client.get(key)))
                    .isPresent()) {
                long now = System.nanoTime();
                longest.accumulateAndGet(now - servedAt.get(partition).getAndSet(now) - PACE.toNanos(), Math::max);
            }
            LockSupport.parkNanos(PACE.toNanos());
        }
    }
}
