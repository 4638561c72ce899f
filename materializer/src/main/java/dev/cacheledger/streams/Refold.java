package dev.cacheledger.streams;

import dev.cacheledger.model.Digest;
import dev.cacheledger.query.ReadDigest;
import dev.cacheledger.replay.LogReader;
import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Cursor;
import dev.cacheledger.state.Fold;
import dev.cacheledger.state.Snapshot;
import dev.cacheledger.store.RocksOptions;
import dev.cacheledger.store.RocksTables;
import dev.cacheledger.store.WriteBehind;
import dev.cacheledger.wire.Undecodable;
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

/** Folds the whole log into a stopped node's empty state, a partition on each processor, without Kafka Streams. */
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
        T run(int partition, RocksTables tables);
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

    /** Blocks until it is done. */
    public Result run() {
        long start = System.nanoTime();
        long records =
                onEachPartition(this::fold).stream().mapToLong(Cursor::records).sum();
        Duration took = Duration.ofNanos(System.nanoTime() - start);
        return new Result(
                records,
                took,
                Snapshot.combine(onEachPartition((partition, tables) -> new ReadDigest()
                        .answer(new Fold(new Batch(tables), partition, source.partitions(), 0).view()))));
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

    private Cursor fold(int partition, RocksTables tables) {
        try (WriteBehind behind = new WriteBehind(tables);
                LogReader reader = new LogReader(source, List.of(partition))) {
            Batch batch = new Batch(behind);
            Fold fold = new Fold(batch, partition, source.partitions(), 0);
            for (LogRecord next = reader.next(partition); next != null; next = reader.next(partition)) {
                LogRecord record = next;
                record.checkpoint(log.id()).write(batch);
                try {
                    fold.apply(() -> record.decode(source.wire()), record.time());
                } catch (Undecodable skipped) {
                    // The cursor counts it. Only a running node sends dead letters.
                }
                if (batch.isFull()) {
                    fold.commit();
                }
                offsets.set(partition, record.offset() + 1);
            }
            fold.commit();
            return fold.view().cursor();
        }
    }
}
