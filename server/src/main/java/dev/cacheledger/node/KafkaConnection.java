package dev.cacheledger.node;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Author;
import dev.cacheledger.producer.LedgerProducer;
import dev.cacheledger.streams.BrokerLogEnd;
import dev.cacheledger.streams.LogEnd;
import dev.cacheledger.wire.RegistryClient;
import dev.cacheledger.wire.SchemaIds;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Topics;
import dev.cacheledger.wire.WireFormat;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * A node's connection to its log, be that on the embedded broker or on a cluster.
 *
 * @param client the settings of every Kafka client
 * @param broker null on a cluster
 */
record KafkaConnection(
        Map<String, Object> client,
        Admin admin,
        TopicSetup setup,
        Topics topics,
        int partitions,
        SchemaIds schemaIds,
        @Nullable EmbeddedBroker broker) {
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
        Admin admin = admin(client);
        cleanup.add(() -> admin.close(Duration.ZERO));
        Topics topics = settings.config().topics();
        TopicSetup setup = new TopicSetup(admin, topics);
        int partitions = setup.prepare(
                settings.partitions(),
                broker != null ? EMBEDDED_PARTITIONS : CLUSTER_PARTITIONS,
                settings.config().trailRetention());
        return new KafkaConnection(Map.copyOf(client), admin, setup, topics, partitions, schemaIds, broker);
    }

    String bootstrapServers() {
        return String.valueOf(client.get("bootstrap.servers"));
    }

    <T> WireFormat<T> wire(Subject<T> subject, String topic) {
        return new WireFormat<>(subject, topic, schemaIds);
    }

    LogEnd logEnd(String topic) {
        return broker != null ? broker.logEnd(topic) : new BrokerLogEnd(admin, topic, partitions);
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
