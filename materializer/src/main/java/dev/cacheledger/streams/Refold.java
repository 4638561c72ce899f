package dev.cacheledger.streams;

import dev.cacheledger.model.Digest;
import dev.cacheledger.query.ReadDigest;
import dev.cacheledger.replay.LogReader;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.replay.RecordFold;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Checkpoint;
import dev.cacheledger.state.Cursor;
import dev.cacheledger.state.StateDigest;
import dev.cacheledger.store.RocksOptions;
import dev.cacheledger.store.RocksTables;
import dev.cacheledger.store.WriteBehind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;

/** Folds the log, from its snapshots if it has been cut, into a stopped node's state: a partition on each processor, without Kafka Streams. */
public final class Refold {
    private static final long CACHE_BYTES = 64L << 20;
    private static final long WRITE_BUFFERS_BYTES = 96L << 20;

    private final LogSource source;
    private final Log log;
    private final Path state;
    private final AtomicLongArray offsets;

    /**
     * The result.
     *
     * @param took to fold, without the reading that gives the digest
     */
    public record Result(long records, Duration took, Digest digest) {}

    private interface Step<T> {
        T run(int partition, RocksTables tables) throws IOException;
    }

    public Refold(LogSource source, Log log, Path state) {
        this.source = source;
        this.log = log;
        this.state = state;
        this.offsets = new AtomicLongArray(source.partitions());
    }

    /** The sum of the offsets reached. */
    public long done() {
        return IntStream.range(0, offsets.length()).mapToLong(offsets::get).sum();
    }

    /** Throws {@link LogLost} unless every partition can be folded. The state may be its only sound copy until then. */
    public void check() throws IOException {
        try (CheckpointCheck check = new CheckpointCheck(log, source.kafka())) {
            for (int partition = 0; partition < source.partitions(); partition++) {
                var unused = new Recovery(log, check, source.snapshots()).find(partition, Long.MAX_VALUE, damage -> {});
            }
        }
    }

    /** The state must be empty. Blocks until it is done. */
    public Result run() {
        long start = System.nanoTime();
        long records =
                onEachPartition(this::fold).stream().mapToLong(Cursor::records).sum();
        Duration took = Duration.ofNanos(System.nanoTime() - start);
        return new Result(
                records,
                took,
                StateDigest.combine(onEachPartition((partition, tables) ->
                        new ReadDigest().answer(new RecordFold(new Batch(tables), source, partition, 0).view()))));
    }

    private <T> List<T> onEachPartition(Step<T> step) {
        int threads = Math.min(source.partitions(), Runtime.getRuntime().availableProcessors());
        ExecutorService pool = Executors.newFixedThreadPool(threads, task -> new Thread(task, "cacheledger-rebuild"));
        try (RocksOptions options =
                new RocksOptions(CACHE_BYTES, WRITE_BUFFERS_BYTES / threads, RocksOptions.Lifetime.KEPT)) {
            List<CompletableFuture<T>> all = IntStream.range(0, source.partitions())
                    .mapToObj(partition -> CompletableFuture.supplyAsync(() -> run(step, partition, options), pool))
                    .toList();
            CompletableFuture.allOf(all.toArray(CompletableFuture<?>[]::new)).join();
            return all.stream().map(CompletableFuture::join).toList();
        } finally {
            pool.shutdown();
        }
    }

    private <T> T run(Step<T> step, int partition, RocksOptions options) {
        try (RocksTables tables = new RocksTables(log.folder(state, partition), options)) {
            T result = step.run(partition, tables);
            tables.flush();
            return result;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Cursor fold(int partition, RocksTables tables) throws IOException {
        Checkpoint from;
        try (CheckpointCheck check = new CheckpointCheck(log, source.kafka())) {
            from = new Recovery(log, check, source.snapshots())
                    .restore(partition, tables, Long.MAX_VALUE, damage -> {}, () -> {});
        }
        try (WriteBehind behind = new WriteBehind(tables);
                LogReader reader = LogReader.from(source, partition, from.next())) {
            RecordFold fold = new RecordFold(new Batch(behind), source, partition, 0);
            fold.replay(reader, partition, log.id(), Long.MAX_VALUE, offset -> offsets.set(partition, offset));
            return fold.view().cursor();
        }
    }
}
