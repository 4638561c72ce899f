package dev.cacheledger.producer;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Sign;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.trust.Signer;
import dev.cacheledger.trust.Statement;
import dev.cacheledger.wire.RegistryClient;
import dev.cacheledger.wire.SchemaIds;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Topics;
import dev.cacheledger.wire.WireFormat;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * Appends events straight to the log, with an idempotent producer and {@code acks=all}. Safe for many threads.
 *
 * <p>A future completes when its event is durable, and every read that begins afterwards reflects it. It does not
 * carry the outcome, which the key's history has. If it fails, the event may or may not be in the log; passing the same
 * {@link Event} to {@link #append} again is safe. A call blocks only while Kafka's send buffer is full.
 *
 * <p>This bypasses the server: no token is checked, no namespace setting is applied, and redirects are not flattened.
 */
public final class LedgerProducer implements AutoCloseable {

    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(30);

    private final Author author;
    private final Records records;
    private final TopicProducer producer;
    private final int partitions;
    private final Broadcaster broadcaster;

    /** Collects a producer's settings. */
    public static final class Builder {
        private final Map<String, Object> kafka = new HashMap<>();
        private final Author author;
        private Topics topics = Topics.DEFAULT;
        private SchemaIds schemaIds = SchemaIds.BUILT_IN;

        private Builder(String bootstrapServers, Author author) {
            this.author = author;
            kafka.put(ProducerConfig.BOOTSTRAP_SERVERS_CONFIG, bootstrapServers);
            // One request in flight lets the broker sync many events at once.
            kafka.put(ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, 1);
            kafka.put(ProducerConfig.BATCH_SIZE_CONFIG, 256 * 1024);
            kafka.put(ProducerConfig.LINGER_MS_CONFIG, 0);
            kafka.put(ProducerConfig.COMPRESSION_TYPE_CONFIG, "lz4");
            kafka.put(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, Limits.RECORD_BYTES);
        }

        /** Kafka producer settings, such as TLS and SASL. Those that the guarantees rest on cannot be changed. */
        public Builder kafka(Map<String, ?> settings) {
            kafka.putAll(settings);
            return this;
        }

        /** The server's {@code topicPrefix}, if it has one. */
        public Builder topicPrefix(String prefix) {
            topics = new Topics(prefix);
            return this;
        }

        /** The server's {@code --schema-registry}, if it has one. */
        public Builder schemaRegistry(@Nullable URI url) {
            schemaIds = url == null ? SchemaIds.BUILT_IN : new RegistryClient(url);
            return this;
        }

        /** Blocks until Kafka has described the topic, which a server must have created. */
        public LedgerProducer connect() {
            return new LedgerProducer(this);
        }
    }

    /** Starts the settings of a producer whose events are by {@code author}. */
    public static Builder to(String bootstrapServers, Author author) {
        return new Builder(bootstrapServers, author);
    }

    private LedgerProducer(Builder builder) {
        Map<String, Object> config = new HashMap<>(builder.kafka);
        config.put(ProducerConfig.ACKS_CONFIG, "all");
        config.put(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true);
        config.put(ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
        config.put(ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
        Map<String, Object> plain = new HashMap<>(config);
        plain.remove(ProducerConfig.TRANSACTIONAL_ID_CONFIG);
        String topic = builder.topics.events();
        this.author = builder.author;
        this.records = new Records(topic, new WireFormat<>(Subject.EVENTS, topic, builder.schemaIds));
        this.producer = new TopicProducer(plain, topic);
        this.partitions = producer.countPartitions();
        this.broadcaster = new Broadcaster(config, records, partitions);
    }

    /** Claims that {@code key} has {@code value}, which can be at most {@link Limits#INLINE_BYTES} long. */
    public CompletableFuture<Appended> insert(Key key, byte[] value) {
        return insert(key, value, Terms.DEFAULT);
    }

    public CompletableFuture<Appended> insert(Key key, byte[] value, Terms terms) {
        return append(Event.of(author, new Insert(key, Content.inline(value), terms)));
    }

    /** Countersigns the standing claims that {@code statement} describes. To sign an insert, put a signature in its terms. */
    public CompletableFuture<Appended> sign(Namespace namespace, Statement statement, Signer signer) {
        return append(Event.of(
                author,
                new Sign(
                        namespace,
                        statement.id(),
                        statement.digest(),
                        statement.attributes(),
                        signer.sign(statement))));
    }

    /** Withdraws what {@code selector} matches, on every partition or on none. */
    public CompletableFuture<Appended> invalidate(Namespace namespace, Selector selector, @Nullable String reason) {
        return append(Event.of(author, Invalidate.of(namespace, selector, reason)));
    }

    /** Approves one value under one key. */
    public CompletableFuture<Appended> review(Key key, Digest digest, @Nullable String note) {
        return append(Event.of(author, new Reviewed(key.namespace(), key.id(), digest, false, note)));
    }

    public CompletableFuture<Appended> redirect(Key from, Key to) {
        return append(Event.of(author, new Redirect(from, to)));
    }

    /** Appends any event as it is, under its own id and author. */
    public CompletableFuture<Appended> append(Event event) {
        KeyId id = event.change().id();
        if (id == null && partitions > 1) {
            return broadcaster.append(List.of(event));
        }
        int partition = id == null ? 0 : id.partition(partitions);
        CompletableFuture<Appended> appended = new CompletableFuture<>();
        var unused = producer.send(records.of(event, partition)).whenComplete((metadata, failure) -> {
            if (failure == null) {
                appended.complete(new Appended(event.eventId(), Map.of(partition, metadata.offset())));
            } else {
                appended.completeExceptionally(failure);
            }
        });
        return appended;
    }

    /** Appends at least one event, in order, and all or none. The answer has the last offset in each partition. */
    public CompletableFuture<Appended> appendAll(List<Event> events) {
        if (events.isEmpty()) {
            throw new BadInput("events", "there must be at least one");
        }
        return broadcaster.append(List.copyOf(events));
    }

    /** Waits for the events that are still on their way. */
    @Override
    public void close() {
        broadcaster.close(CLOSE_TIMEOUT);
        producer.close(CLOSE_TIMEOUT);
    }
}
