package dev.cacheledger.streams;

import dev.cacheledger.event.Access;
import dev.cacheledger.query.Ownership;
import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.Query;
import dev.cacheledger.query.TrailQuery;
import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.replay.RecordFold;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.LiveView;
import dev.cacheledger.state.Trail;
import dev.cacheledger.store.RocksOptions;
import dev.cacheledger.store.RocksOptions.Lifetime;
import dev.cacheledger.wire.WireFormat;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Folds the log and the access trail into RocksDB, and answers queries on the partitions that this node is given. */
public final class Materializer implements AutoCloseable {
    private static final long MIB = 1024 * 1024;

    // Each of these is shared out among the partitions.
    private static final long DECODED_ENTRIES_BYTES = 48 * MIB;
    private static final long EVENTS_WRITE_BUFFER_BYTES = 32 * MIB;
    private static final long TRAIL_WRITE_BUFFER_BYTES = 8 * MIB;

    /** A search of the trail seldom reads a block twice. */
    private static final long TRAIL_CACHE_BYTES = 8 * MIB;

    /**
     * Where the materializer runs.
     *
     *
     * @param nodeId stays the same across restarts, so that the group need not wait for the old process to time out
     * @param sharedKafka false on the embedded broker, where there can be no other node
     * @param address the {@code host:port} at which other nodes reach this one, if there are any
     */
    public record Settings(
            LogSource source,
            Log events,
            Log trail,
            WireFormat<Access> trailWire,
            Duration trailRetention,
            Path stateFolder,
            Sizing sizing,
            String nodeId,
            boolean sharedKafka,
            @Nullable String address) {}

    /**
     * How much the state may take.
     *
     * @param cacheBytes of memory, for RocksDB's cache of the events' tables
     * @param writeBufferBytes of memory, for rows that are not yet on the disk; above the usual size, it has no effect
     * @param trailBytes of the trail's rows, in all partitions together
     */
    public record Sizing(long cacheBytes, long writeBufferBytes, long trailBytes) {}

    /** Told what the fold does on the partitions that this node owns. It is called on the stream thread. */
    public interface Observer {
        void applied(HistoryRow row);

        void skipped(LogRecord record, String reason);

        /** The fold has stopped for good. */
        void stopped(String why);
    }

    private final FoldedTopic<LiveView> events;
    private final FoldedTopic<Trail> trail;
    private final FoldApplication eventsFold;
    private final FoldApplication trailFold;
    private final LocalPartitions partitions;
    private final ExecutorService learning =
            Executors.newSingleThreadExecutor(task -> new Thread(task, "cacheledger-learn-ids"));

    public Materializer(Settings settings, Observer observer) {
        LogSource source = settings.source;
        int count = source.partitions();
        Sizing sizing = settings.sizing;
        this.events = FoldedTopic.of(
                settings.events,
                source,
                new RocksOptions(
                        sizing.cacheBytes,
                        Math.min(sizing.writeBufferBytes, EVENTS_WRITE_BUFFER_BYTES) / count,
                        Lifetime.KEPT),
                (batch, partition, watchers) -> {
                    RecordFold fold = new RecordFold(batch, source, partition, DECODED_ENTRIES_BYTES / count);
                    // It fails if the tables are closed or damaged, which the fold finds out by itself.
                    var unused = learning.submit(fold.view()::learnIds);
                    return new EventProjection(fold, watchers, observer);
                });
        this.trail = FoldedTopic.of(
                settings.trail,
                source,
                new RocksOptions(
                        TRAIL_CACHE_BYTES,
                        Math.min(sizing.trailBytes / 8, TRAIL_WRITE_BUFFER_BYTES) / count,
                        Lifetime.EXPIRING),
                (batch, partition, watchers) -> new TrailProjection(
                        batch, settings.trailWire, settings.trailRetention, sizing.trailBytes / count));
        this.eventsFold = new FoldApplication(events, settings, observer, settings.address != null);
        this.trailFold = new FoldApplication(trail, settings, observer, false);
        this.partitions = new LocalPartitions(events, trail, source);
    }

    public void start() {
        eventsFold.start();
        trailFold.start();
    }

    public Partitions partitions() {
        return partitions;
    }

    /** Asks this node's standbys where they can answer, and otherwise {@code routed}. */
    public Partitions standbysBefore(Partitions routed) {
        return new StandbyPartitions(
                (partition, query) -> ownership(query).standsBy(partition, query),
                partitions,
                routed,
                InstantSource.system());
    }

    /** Who can answer a query. The trail's partitions need not be where those of the events are. */
    public Ownership ownership(Query<?> query) {
        return (query instanceof TrailQuery ? trailFold : eventsFold).ownership;
    }

    /** The offset up to which this node has folded a partition of the events. */
    public long folded(int partition) {
        return events.replica(partition).stored();
    }

    public List<HeldPartition> held() {
        return IntStream.range(0, events.replicas().size())
                .mapToObj(partition -> new HeldPartition(events, partition))
                .toList();
    }

    /** Gives this node's partitions to the others. */
    public void handOver() {
        CompletableFuture<Void> other =
                CompletableFuture.runAsync(trailFold::stop, task -> new Thread(task, "cacheledger-hand-over").start());
        eventsFold.stop();
        other.join();
    }

    @Override
    public void close() {
        handOver();
        learning.shutdown();
        partitions.close();
        events.close();
        trail.close();
    }
}
