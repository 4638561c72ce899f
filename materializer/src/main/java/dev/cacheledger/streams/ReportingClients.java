package dev.cacheledger.streams;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.processor.internals.DefaultKafkaClientSupplier;

/**
 * Gives Kafka Streams a consumer that reports its position after each poll. A processor sees only records, so without
 * this it could never tell that the log's last offsets are transaction markers, and that it has nothing left to fold.
 * The consumer also holds records back while the {@link OpenTransaction} is full.
 */
final class ReportingClients extends DefaultKafkaClientSupplier {
    private final Map<String, FoldedTopic<?>> topics;
    private final OpenTransaction transaction;

    ReportingClients(List<FoldedTopic<?>> topics, long maxUncommittedBytes) {
        this.transaction = new OpenTransaction(maxUncommittedBytes);
        this.topics = topics.stream().collect(Collectors.toMap(FoldedTopic::topic, topic -> topic));
    }

    @Override
    public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
        return transaction.producer(config);
    }

    @Override
    public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer()) {
            @Override
            public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
                Set<TopicPartition> held = new HashSet<>(transaction.isFull() ? assignment() : Set.of());
                held.removeAll(paused());
                pause(held);
                ConsumerRecords<byte[], byte[]> records = super.poll(timeout);
                held.retainAll(assignment());
                resume(held);
                for (TopicPartition partition : assignment()) {
                    if (replicaOf(partition).isOpen()) {
                        report(this, partition, records.records(partition));
                    }
                }
                return records;
            }
        };
    }

    private void report(
            Consumer<?, ?> consumer, TopicPartition partition, List<ConsumerRecord<byte[], byte[]>> records) {
        long delivered =
                records.isEmpty() ? -1 : records.get(records.size() - 1).offset() + 1;
        long position;
        try {
            position = consumer.position(partition, Duration.ZERO);
        } catch (TimeoutException notYetKnown) {
            position = delivered;
        }
        replicaOf(partition).polled(delivered, position);
    }

    private Replica<?> replicaOf(TopicPartition partition) {
        return requireNonNull(topics.get(partition.topic())).replicas().get(partition.partition());
    }
}
