package dev.cacheledger.streams;

import dev.cacheledger.event.Access;
import dev.cacheledger.model.Limits;
import dev.cacheledger.query.Ownership;
import dev.cacheledger.query.Partitions;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.replay.RocksDbLibrary;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.Table;
import dev.cacheledger.state.Trail;
import dev.cacheledger.state.View;
import dev.cacheledger.wire.NewerSchema;
import dev.cacheledger.wire.Topics;
import dev.cacheledger.wire.WireFormat;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Folds the log into RocksDB with Kafka Streams, and answers queries on the partitions that this node is given. */
public final class Materializer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Materializer.class);
    private static final long UNCOMMITTED_BYTES = 16L << 20;

    /** An open batch for each changelog partition must fit the producer's buffer of 32 MiB. */
    private static final int BATCHES_BYTES = 24 << 20;

    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(20);

    /**
     * Where the materializer runs.
     *
     * @param nodeId stays the same across restarts, so that the group need not wait for the old process to time out
     * @param sharedKafka false on the embedded broker, where there can be no other node
     * @param address the {@code host:port} at which other nodes reach this one, if there are any
     */
    public record Settings(
            LogSource source,
            Topics topics,
            WireFormat<Access> trailWire,
            Duration trailRetention,
            Path stateFolder,
            String nodeId,
            boolean sharedKafka,
            @Nullable String address) {}

    /** Told what the fold does. It is called on the stream thread, and must not block. */
    public interface Observer {
        void applied(HistoryRow row);

        void skipped(int partition, long offset, String reason);

        /** The fold has stopped for good. */
        void stopped(String why);
    }

    private final KafkaStreams streams;
    private final LocalPartitions partitions;
    private final Observer observer;
    private final GroupOwnership ownership;
    private final boolean leaves;

    /** {@code logEnds} is asked once for each topic. */
    public Materializer(Settings settings, Function<String, LogEnd> logEnds, Observer observer) {
        RocksDbLibrary.load();
        Topics topics = settings.topics;
        FoldedTopic<View> events =
                FoldedTopic.of(topics.events(), settings.source.partitions(), logEnds.apply(topics.events()));
        FoldedTopic<Trail> trail =
                FoldedTopic.of(topics.access(), settings.source.partitions(), logEnds.apply(topics.access()));
        this.observer = observer;
        this.partitions = new LocalPartitions(events, trail, settings.source);
        this.streams = new KafkaStreams(
                topology(settings, events, trail, observer),
                new StreamsConfig(config(settings)),
                new ReportingClients(List.of(events, trail), 3 * UNCOMMITTED_BYTES));
        this.ownership = new GroupOwnership(streams, events, settings.address);
        this.leaves = settings.sharedKafka;
        streams.setUncaughtExceptionHandler(this::onFailure);
    }

    public void start() {
        streams.start();
    }

    public Partitions partitions() {
        return partitions;
    }

    public Ownership ownership() {
        return ownership;
    }

    /** Commits, and leaves the group, so that other nodes take over now rather than when this one's session ends. */
    public void handOver() {
        ownership.refresh();
        streams.close(CloseOptions.timeout(CLOSE_TIMEOUT)
                .withGroupMembershipOperation(
                        leaves
                                ? CloseOptions.GroupMembershipOperation.LEAVE_GROUP
                                : CloseOptions.GroupMembershipOperation.REMAIN_IN_GROUP));
    }

    @Override
    public void close() {
        handOver();
        partitions.close();
    }

    /** Sharing their stores puts both processors in one task, so a partition of each is always on the same node. */
    private static Topology topology(
            Settings settings, FoldedTopic<View> events, FoldedTopic<Trail> trail, Observer observer) {
        ByteArrayDeserializer in = new ByteArrayDeserializer();
        ByteArraySerializer out = new ByteArraySerializer();
        Topology topology = new Topology()
                .addSource("events", in, in, events.topic())
                .addProcessor(
                        "fold", () -> new FoldProcessor(settings.source.wire(), events.replicas(), observer), "events")
                .addSink("dead-letters", settings.topics.deadLetters(), out, out, "fold")
                .addSource("access", in, in, trail.topic())
                .addProcessor(
                        "tally",
                        () -> new TrailProcessor(settings.trailWire, trail.replicas(), settings.trailRetention),
                        "access");
        for (Table table : Table.values()) {
            topology.addStateStore(StoreTables.builder(table), "fold", "tally");
        }
        return topology;
    }

    private static Map<String, Object> config(Settings settings) {
        Map<String, Object> config = new HashMap<>();
        config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 1000);
        config.put(StreamsConfig.STATESTORE_UNCOMMITTED_MAX_BYTES_CONFIG, UNCOMMITTED_BYTES);
        config.put(StreamsConfig.ENABLE_METRICS_PUSH_CONFIG, false);
        // No answer waits for a changelog, and each batch costs the embedded broker a sync.
        int changelogs = Table.values().length * settings.source.partitions();
        config.put(
                StreamsConfig.producerPrefix("batch.size"),
                Math.max(16 << 10, Math.min(1 << 20, BATCHES_BYTES / changelogs)));
        config.put(StreamsConfig.producerPrefix("linger.ms"), 1000);
        config.put(StreamsConfig.producerPrefix("max.request.size"), Limits.RECORD_BYTES);
        if (settings.address != null) {
            // A standby can start only once the dead node's session, and its last transaction, have timed out.
            config.put(StreamsConfig.APPLICATION_SERVER_CONFIG, settings.address);
            config.put(StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, 1);
            config.put(StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, 60_000);
            config.put(StreamsConfig.mainConsumerPrefix("session.timeout.ms"), 6000);
            config.put(StreamsConfig.mainConsumerPrefix("heartbeat.interval.ms"), 500);
            config.put(StreamsConfig.mainConsumerPrefix("max.poll.interval.ms"), 30_000);
        }
        config.put(StreamsConfig.producerPrefix("transaction.timeout.ms"), settings.address != null ? 6000 : 30_000);
        config.putAll(settings.source.kafka());
        config.put(StreamsConfig.mainConsumerPrefix("auto.offset.reset"), "earliest");
        // The two topics are independent, so neither waits for the other.
        config.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED);
        config.put(StreamsConfig.APPLICATION_ID_CONFIG, settings.topics.application());
        config.put(StreamsConfig.STATE_DIR_CONFIG, settings.stateFolder.toString());
        config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
        config.put(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG, true);
        config.put(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, BoundedRocksDb.class);
        config.put(
                StreamsConfig.mainConsumerPrefix("group.instance.id"),
                // A static member that rejoins causes no rebalance, so the others would never hear of a new address.
                settings.nodeId + "-" + Integer.toHexString(Objects.hashCode(settings.address)));
        return config;
    }

    /** Anything but a record from the future, or a broken JVM, may pass: the fold starts again from its last commit. */
    private StreamThreadExceptionResponse onFailure(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof NewerSchema || cause instanceof Error) {
                observer.stopped(cause instanceof NewerSchema ? String.valueOf(cause.getMessage()) : cause.toString());
                return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
            }
        }
        LOG.warn("The fold failed and will start again from its last commit", failure);
        return StreamThreadExceptionResponse.REPLACE_THREAD;
    }
}
