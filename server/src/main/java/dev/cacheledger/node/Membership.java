package dev.cacheledger.node;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cacheledger.api.Json;
import dev.cacheledger.cluster.ClusterKey;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.replay.LogReader;
import dev.cacheledger.wire.Topics;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * What the nodes of a ledger agree on, which is the first record of a small topic: a secret, and the blob store that they
 * share. So a node needs no setting to join, and whoever may read that topic is a node. Later records announce rebuilds.
 */
final class Membership {
    private static final Duration LONGEST_READ = Duration.ofSeconds(30);

    private static final byte[] REBUILD = "rebuild".getBytes(US_ASCII);

    private record ClusterRecord(Bytes secret, String blobStore) {}

    private Membership() {}

    /** Founds the cluster if need be. Of two nodes that try at once, both take whichever record came first. */
    static ClusterKey join(KafkaConnection kafka, String blobStore) throws IOException {
        String topic = kafka.topics().nodes();
        kafka.setup().prepareForever(topic);
        ClusterRecord agreed = first(kafka, topic, () -> propose(kafka, blobStore));
        if (!agreed.blobStore.equals(blobStore)) {
            throw new CannotStart(
                    "the other nodes keep their blobs in " + agreed.blobStore + ", and this one in " + blobStore
                            + "; give all of them the same s3 settings or the same --blobs folder, or to move, stop them all and delete the topic "
                            + topic);
        }
        return new ClusterKey(agreed.secret.toArray());
    }

    /** A node that others cannot reach would take partitions from them and serve those to nobody. */
    static void checkAlone(KafkaConnection kafka) {
        if (kafka.setup().exists(kafka.topics().nodes())) {
            throw new CannotStart("this ledger has several nodes, so each needs --advertise URL");
        }
    }

    /** Makes each node drop its state at its next start. */
    static void announceRebuild(KafkaConnection kafka) {
        append(kafka, REBUILD, new byte[0]);
    }

    /** The offset of the last announcement, or 0. */
    static long lastRebuild(Map<String, Object> client, Topics topics) {
        TopicPartition only = new TopicPartition(topics.nodes(), 0);
        try (Consumer<byte[], byte[]> consumer = LogReader.consumer(client)) {
            long last = consumer.endOffsets(List.of(only)).getOrDefault(only, 0L) - 1;
            if (last < 1) {
                return 0;
            }
            consumer.assign(List.of(only));
            consumer.seek(only, last);
            return Arrays.equals(next(consumer, only).key(), REBUILD) ? last : 0;
        }
    }

    private static ConsumerRecord<byte[], byte[]> next(Consumer<byte[], byte[]> consumer, TopicPartition only) {
        return consumer.poll(LONGEST_READ).records(only).stream()
                .findFirst()
                .orElseThrow(() ->
                        new CannotStart("cannot read the topic " + only.topic() + "; check that Kafka is healthy"));
    }

    private static ClusterRecord first(KafkaConnection kafka, String topic, Runnable ifEmpty) throws IOException {
        TopicPartition only = new TopicPartition(topic, 0);
        try (Consumer<byte[], byte[]> consumer =
                new KafkaConsumer<>(kafka.client(), new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
            consumer.assign(List.of(only));
            consumer.seekToBeginning(List.of(only));
            if (consumer.endOffsets(List.of(only)).getOrDefault(only, 0L) == 0) {
                ifEmpty.run();
            }
            return Json.MAPPER.readValue(next(consumer, only).value(), ClusterRecord.class);
        }
    }

    private static void propose(KafkaConnection kafka, String blobStore) {
        byte[] secret = new byte[32];
        new SecureRandom().nextBytes(secret);
        append(kafka, null, Json.write(new ClusterRecord(Bytes.of(secret), blobStore)));
    }

    private static void append(KafkaConnection kafka, byte @Nullable [] key, byte[] value) {
        try (Producer<byte[], byte[]> producer =
                new KafkaProducer<>(kafka.client(), new ByteArraySerializer(), new ByteArraySerializer())) {
            TopicSetup.await(producer.send(new ProducerRecord<>(kafka.topics().nodes(), key, value)));
        }
    }
}
