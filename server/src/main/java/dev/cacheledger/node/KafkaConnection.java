package dev.cacheledger.node;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.barrier.BrokerRequests;
import dev.cacheledger.barrier.ClusterLogEnd;
import dev.cacheledger.event.Author;
import dev.cacheledger.producer.LedgerProducer;
import dev.cacheledger.replay.LogReader;
import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.snapshot.Snapshots;
import dev.cacheledger.streams.Log;
import dev.cacheledger.streams.LogEnd;
import dev.cacheledger.wire.RegistryClient;
import dev.cacheledger.wire.SchemaIds;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Topics;
import dev.cacheledger.wire.WireFormat;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * A node's connection to its log, be that on the embedded broker or on a cluster.
 *
 * @param client the settings of every Kafka client
 * @param ledgerId the id of the topic of the events, in hex
 * @param broker null on a cluster
 * @param stopped completes, with the reason, if the node has to stop serving
 */
record KafkaConnection(
        Map<String, Object> client,
        Admin admin,
        TopicSetup setup,
        Topics topics,
        String ledgerId,
        int partitions,
        SchemaIds schemaIds,
        Log events,
        Log trail,
        @Nullable EmbeddedBroker broker,
        CompletableFuture<String> stopped) {
    /** More partitions mean more syncs for one disk, and more nodes for a cluster. */
    private static final int EMBEDDED_PARTITIONS = 1;

    private static final int CLUSTER_PARTITIONS = 12;
    private static final int ADMIN_TIMEOUT_MILLIS = 20_000;

    static KafkaConnection connect(NodeSettings settings, DataFolder data, Cleanup cleanup) {
        URI registry = settings.schemaRegistry();
        SchemaIds schemaIds = registry == null ? SchemaIds.BUILT_IN : new RegistryClient(registry);
        EmbeddedBroker broker = settings.bootstrapServers() == null
                ? cleanup.add(new EmbeddedBroker(data.kafka(), settings.kafkaPort()))
                : null;
        Map<String, Object> client = new HashMap<>(settings.config().kafkaSettings());
        client.put(
                "bootstrap.servers",
                broker != null ? broker.bootstrapServers() : requireNonNull(settings.bootstrapServers()));
        client.put("enable.metrics.push", false);
        // By default a client takes up to half a minute to give up on a broker that has gone silent.
        client.putIfAbsent("socket.connection.setup.timeout.ms", 2000);
        client.putIfAbsent("socket.connection.setup.timeout.max.ms", 5000);
        if (broker == null) {
            // A leader that has been replaced may never say so, and only new metadata leads a client away from it.
            client.putIfAbsent("metadata.max.age.ms", 2000);
        }
        Admin admin = admin(client);
        cleanup.add(() -> admin.close(Duration.ZERO));
        Topics topics = settings.config().topics();
        TopicSetup setup = new TopicSetup(admin, topics, settings.config().replicas());
        int partitions = setup.prepare(
                settings.partitions(),
                broker != null ? EMBEDDED_PARTITIONS : CLUSTER_PARTITIONS,
                settings.config().trailRetention());
        setup.bound(settings, partitions, broker != null);
        setup.checkReplicas(
                requireNonNullElse(settings.config().replicas(), broker != null ? 1 : TopicCreator.DEFAULT_REPLICAS));

        CompletableFuture<String> stopped = new CompletableFuture<>();
        Function<TopicDescription, LogEnd> ends;
        if (broker != null) {
            ends = topic -> broker.logEnd(topic, () -> replaced(topic, stopped));
        } else {
            BrokerRequests requests = cleanup.add(BrokerRequests.start(client));
            ends = topic -> new ClusterLogEnd(
                    requests,
                    admin,
                    topic,
                    setup.minInSync(topic.name()),
                    () -> replaced(topic, stopped),
                    () -> stopped.complete(
                            "the topic " + topic.name() + " has gained partitions, " + TopicSetup.STRANDED));
        }
        String rebuild = "/" + (setup.exists(topics.nodes()) ? Membership.lastRebuild(client, topics) : 0);
        TopicDescription events = setup.describe(topics.events());
        TopicDescription access = setup.describe(topics.access());
        return new KafkaConnection(
                Map.copyOf(client),
                admin,
                setup,
                topics,
                HexFormat.of().toHexDigits(events.topicId().getMostSignificantBits())
                        + HexFormat.of().toHexDigits(events.topicId().getLeastSignificantBits()),
                partitions,
                schemaIds,
                new Log(
                        events.name(),
                        events.topicId() + rebuild,
                        topics.eventsGroup(),
                        Log.Retention.SNAPSHOTS,
                        ends.apply(events)),
                new Log(
                        access.name(),
                        access.topicId() + rebuild,
                        topics.accessGroup(),
                        Log.Retention.LIMITED,
                        ends.apply(access)),
                broker,
                stopped);
    }

    String bootstrapServers() {
        return String.valueOf(client.get("bootstrap.servers"));
    }

    <T> WireFormat<T> wire(Subject<T> subject, String topic) {
        return new WireFormat<>(subject, topic, schemaIds);
    }

    /** The way to read the events, once their schema ids have been found to mean the same here. */
    LogSource source(DataFolder data, Snapshots snapshots) {
        LogSource source = new LogSource(
                client, topics.events(), partitions, wire(Subject.EVENTS, topics.events()), snapshots, data.scratch());
        try (LogReader reader =
                new LogReader(source, IntStream.range(0, partitions).boxed().toList())) {
            for (int partition = 0; partition < partitions; partition++) {
                LogRecord first = reader.next(partition);
                // Records without our header are decoded by their id, so with other ids, two nodes would fold
                // differently.
                OptionalInt foreign =
                        first == null ? OptionalInt.empty() : source.wire().foreignId(first.value(), first.schema());
                if (foreign.isPresent()) {
                    throw new CannotStart(
                            "the log's records have the schema id " + foreign.getAsInt()
                                    + ", which means something else here;"
                                    + " start with the registry that it was written with, or with none if it had none, or import an export into a new ledger");
                }
            }
        } catch (OffsetOutOfRangeException e) {
            // Another node has just cut the log, so it has been reading these records.
        }
        return source;
    }

    /** The sum of the offsets at which the partitions of the events end. */
    long length() {
        Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
        IntStream.range(0, partitions)
                .forEach(partition -> latest.put(new TopicPartition(topics.events(), partition), OffsetSpec.latest()));
        return TopicSetup.await(admin.listOffsets(latest).all()).values().stream()
                .mapToLong(end -> end.offset())
                .sum();
    }

    /** A producer for event loops: it refuses rather than blocks, and gives up while the caller is still there. */
    LedgerProducer producer(NodeSettings settings, String nodeId, Duration linger) {
        return LedgerProducer.to(bootstrapServers(), Author.LEDGER)
                .kafka(Map.of(
                        "linger.ms",
                        linger.toMillis(),
                        "max.block.ms",
                        50,
                        "metadata.max.idle.ms",
                        Long.MAX_VALUE / 2,
                        "request.timeout.ms",
                        8000,
                        "delivery.timeout.ms",
                        20_000,
                        "transactional.id",
                        topics.prefix() + ".selectors-" + nodeId))
                .kafka(client)
                .topicPrefix(topics.prefix())
                .schemaRegistry(settings.schemaRegistry())
                .connect();
    }

    private static void replaced(TopicDescription topic, CompletableFuture<String> stopped) {
        stopped.complete("the topic " + topic.name() + " was deleted and made anew; start again to fold the new one");
    }

    private static Admin admin(Map<String, Object> client) {
        Map<String, Object> config = new HashMap<>(client);
        config.putIfAbsent("request.timeout.ms", ADMIN_TIMEOUT_MILLIS / 4);
        config.putIfAbsent("default.api.timeout.ms", ADMIN_TIMEOUT_MILLIS);
        try {
            return Admin.create(config);
        } catch (KafkaException e) {
            throw new CannotStart(
                    "cannot use Kafka: " + requireNonNullElse(e.getCause(), e).getMessage(), e);
        }
    }
}
