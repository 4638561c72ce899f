package dev.cacheledger.streams;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * The consumer that brings stores up to date. It makes up for two habits of Kafka Streams, whose restore
 *
 * <ul>
 *   <li>skips records with no key, such as range selectors. Here each is given an empty one.
 *   <li>keeps in memory all that it reads past the group's offset. Here a partition waits until that has been folded.
 * </ul>
 */
final class RestoreConsumer extends KafkaConsumer<byte[], byte[]> {
    private static final byte[] EMPTY_KEY = {};

    private final List<? extends Replica<?>> replicas;
    private final LeaderWatch leaders;

    /** For each partition, the offset after the last record that was handed over. */
    private final Map<TopicPartition, Long> delivered = new HashMap<>();

    RestoreConsumer(Map<String, Object> config, FoldedTopic<?> topic) {
        super(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        this.replicas = topic.replicas();
        this.leaders = new LeaderWatch(topic.log());
    }

    @Override
    public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
        leaders.check(this);
        Set<TopicPartition> held = new HashSet<>(assignment());
        held.removeAll(paused());
        held.removeIf(partition -> delivered.getOrDefault(partition, 0L)
                <= replicas.get(partition.partition()).stored());
        pause(held);
        ConsumerRecords<byte[], byte[]> records;
        try {
            records = super.poll(timeout);
        } finally {
            resume(held);
        }
        Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> keyed = new HashMap<>();
        for (TopicPartition partition : records.partitions()) {
            List<ConsumerRecord<byte[], byte[]>> some = records.records(partition);
            keyed.put(partition, some.stream().map(RestoreConsumer::withKey).toList());
            delivered.put(partition, some.get(some.size() - 1).offset() + 1);
        }
        return new ConsumerRecords<>(keyed, records.nextOffsets());
    }

    @Override
    public void seek(TopicPartition partition, long offset) {
        delivered.remove(partition);
        super.seek(partition, offset);
    }

    @Override
    public void seekToBeginning(Collection<TopicPartition> partitions) {
        partitions.forEach(delivered::remove);
        super.seekToBeginning(partitions);
    }

    private static ConsumerRecord<byte[], byte[]> withKey(ConsumerRecord<byte[], byte[]> record) {
        return record.key() != null
                ? record
                : new ConsumerRecord<>(
                        record.topic(),
                        record.partition(),
                        record.offset(),
                        record.timestamp(),
                        record.timestampType(),
                        0,
                        record.serializedValueSize(),
                        EMPTY_KEY,
                        record.value(),
                        record.headers(),
                        record.leaderEpoch());
    }
}
