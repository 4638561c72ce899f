package dev.cacheledger.node;

import dev.cacheledger.api.Json;
import dev.cacheledger.cluster.ClusterKey;
import dev.cacheledger.model.Bytes;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * What the nodes of a ledger agree on, which is the first record of a small topic: a secret, and the blob store that they
 * share. So a node needs no setting to join, and whoever may read that topic is a node.
 */
final class Membership {
    private static final Duration LONGEST_READ = Duration.ofSeconds(30);

    private record ClusterRecord(Bytes secret, String blobStore) {}

    private Membership() {}

    /** Founds the cluster if need be. Of two nodes that try at once, both take whichever record came first. */
    static ClusterKey join(KafkaConnection kafka, String blobStore) throws IOException {
        String topic = kafka.topics().nodes();
        kafka.setup().prepareForever(topic);
        ClusterRecord agreed = first(kafka, topic, () -> propose(kafka, topic, blobStore));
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

    private static ClusterRecord first(KafkaConnection kafka, String topic, Runnable ifEmpty) throws IOException {
        TopicPartition only = new TopicPartition(topic, 0);
        try (Consumer<byte[], byte[]> consumer =
                new KafkaConsumer<>(kafka.client(), new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
            consumer.assign(List.of(only));
            consumer.seekToBeginning(List.of(only));
            if (consumer.endOffsets(List.of(only)).getOrDefault(only, 0L) == 0) {
                ifEmpty.run();
            }
            Iterator<ConsumerRecord<byte[], byte[]>> records =
                    consumer.poll(LONGEST_READ).iterator();
            if (!records.hasNext()) {
                throw new CannotStart("cannot read the topic " + topic + "; check that Kafka is healthy");
            }
            return Json.MAPPER.readValue(records.next().value(), ClusterRecord.class);
        }
    }

    private static void propose(KafkaConnection kafka, String topic, String blobStore) {
        byte[] secret = new byte[32];
        new SecureRandom().nextBytes(secret);
        try (Producer<byte[], byte[]> producer =
                new KafkaProducer<>(kafka.client(), new ByteArraySerializer(), new ByteArraySerializer())) {
            TopicSetup.await(producer.send(
                    new ProducerRecord<>(topic, Json.write(new ClusterRecord(Bytes.of(secret), blobStore)))));
        }
    }
}
