package dev.cacheledger.streams;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * The consumer of the partitions that this node owns. It starts each where its store ends, and not where the group
 * does. It also reports its position after each poll: a processor sees only records, so it could never tell that the
 * log's last offsets are transaction markers, and that nothing is left to fold.
 */
final class OwnerConsumer extends KafkaConsumer<byte[], byte[]> {
    private final List<? extends Replica<?>> replicas;
    private final LogEnd end;
    private final LeaderWatch leaders;
    private final BooleanSupplier mayJoin;

    OwnerConsumer(Map<String, Object> config, FoldedTopic<?> topic, BooleanSupplier mayJoin) {
        super(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        this.replicas = topic.replicas();
        this.end = topic.log().end();
        this.leaders = new LeaderWatch(topic.log());
        this.mayJoin = mayJoin;
    }

    @Override
    public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
        if (!mayJoin.getAsBoolean()) {
            return ConsumerRecords.empty();
        }
        leaders.check(this);
        assignment().forEach(this::place);
        ConsumerRecords<byte[], byte[]> records;
        try {
            records = super.poll(timeout);
        } catch (OffsetOutOfRangeException e) {
            // Kafka Streams would go back to the log's start. A new thread checks the store against the log instead.
            if (e.partitions().stream()
                    .anyMatch(partition -> replicaOf(partition).isOwned())) {
                throw new KafkaException("the log no longer has what follows the state", e);
            }
            throw e;
        }
        for (TopicPartition partition : assignment()) {
            if (replicaOf(partition).isOwned()) {
                report(partition, records.records(partition));
            }
        }
        return records;
    }

    /** The group's offsets only tell standbys how far the owner is, so the fold never waits for its coordinator. */
    @Override
    public void commitSync(Map<TopicPartition, OffsetAndMetadata> offsets) {
        commitAsync(offsets, (committed, failure) -> {});
    }

    private void place(TopicPartition partition) {
        if (!replicaOf(partition).isOwned()) {
            pause(List.of(partition));
        }
        replicaOf(partition).takeStart().ifPresent(next -> {
            seek(partition, next);
            resume(List.of(partition));
            // As a standby it may have passed the group's offset, which Kafka Streams moves only after the next record.
            commitSync(Map.of(partition, new OffsetAndMetadata(next)));
        });
    }

    private void report(TopicPartition partition, List<ConsumerRecord<byte[], byte[]>> records) {
        long delivered =
                records.isEmpty() ? -1 : records.get(records.size() - 1).offset() + 1;
        end.awaitDurable(partition.partition(), delivered);
        long position;
        try {
            position = position(partition, Duration.ZERO);
        } catch (TimeoutException notYetKnown) {
            position = delivered;
        }
        replicaOf(partition).polled(delivered, position);
    }

    private Replica<?> replicaOf(TopicPartition partition) {
        return replicas.get(partition.partition());
    }
}
