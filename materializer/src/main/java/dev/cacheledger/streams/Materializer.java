package dev.cacheledger.streams;

import dev.cacheledger.event.Event;
import dev.cacheledger.model.Limits;
import dev.cacheledger.query.Partitions;
import dev.cacheledger.state.Recorded;
import dev.cacheledger.state.Table;
import dev.cacheledger.wire.NewerSchema;
import dev.cacheledger.wire.Topics;
import dev.cacheledger.wire.WireFormat;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Folds the log into RocksDB with Kafka Streams, and answers queries on the partitions that this node is given. */
public final class Materializer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Materializer.class);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(20);

    /**
     * Where the materializer runs.
     *
     * @param kafka settings for every Kafka client
     * @param nodeId stays the same across restarts, so that the group need not wait for the old process to time out
     */
    public record Settings(Map<String, Object> kafka, Topics topics, int partitions, Path stateFolder, String nodeId) {}

    /** Told what the fold does. It is called on the stream thread, and must not block. */
    public interface Observer {
        void applied(Recorded recorded);

        void skipped(int partition, long offset, String reason);

        /** The fold has stopped for good. */
        void stopped(String why);
    }

    private final KafkaStreams streams;
    private final LocalPartitions partitions;
    private final Observer observer;

    public Materializer(Settings settings, WireFormat<Event> wire, LogEnd logEnd, Observer observer) {
        RocksDbLibrary.load();
        List<Replica> replicas =
                IntStream.range(0, settings.partitions).mapToObj(Replica::new).toList();
        this.observer = observer;
        this.partitions = new LocalPartitions(replicas, logEnd);
        this.streams = new KafkaStreams(
                topology(settings.topics, wire, replicas, observer),
                new StreamsConfig(config(settings)),
                new ReportingClients(settings.topics.events(), replicas));
        streams.setUncaughtExceptionHandler(this::onFailure);
    }

    public void start() {
        streams.start();
    }

    public Partitions partitions() {
        return partitions;
    }

    @Override
    public void close() {
        streams.close(CLOSE_TIMEOUT);
        partitions.close();
    }

    private static Topology topology(Topics topics, WireFormat<Event> wire, List<Replica> replicas, Observer observer) {
        Topology topology = new Topology()
                .addSource("events", new ByteArrayDeserializer(), new ByteArrayDeserializer(), topics.events())
                .addProcessor("fold", () -> new FoldProcessor(wire, replicas, observer), "events")
                .addSink(
                        "dead-letters",
                        topics.deadLetters(),
                        new ByteArraySerializer(),
                        new ByteArraySerializer(),
                        "fold");
        for (Table table : Table.values()) {
            topology.addStateStore(StoreTables.builder(table), "fold");
        }
        return topology;
    }

    private static Map<String, Object> config(Settings settings) {
        Map<String, Object> config = new HashMap<>();
        config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 1000);
        config.put(StreamsConfig.STATESTORE_UNCOMMITTED_MAX_BYTES_CONFIG, 16 * 1024 * 1024);
        config.put(StreamsConfig.ENABLE_METRICS_PUSH_CONFIG, false);
        config.put(StreamsConfig.producerPrefix("batch.size"), 256 * 1024);
        config.put(StreamsConfig.producerPrefix("max.request.size"), Limits.RECORD_BYTES);
        config.putAll(settings.kafka);
        config.put(StreamsConfig.APPLICATION_ID_CONFIG, settings.topics.application());
        config.put(StreamsConfig.STATE_DIR_CONFIG, settings.stateFolder.toString());
        config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
        config.put(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG, true);
        config.put(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, BoundedRocksDb.class);
        config.put(StreamsConfig.mainConsumerPrefix("group.instance.id"), settings.nodeId);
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
