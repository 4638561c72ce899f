package dev.cacheledger.streams;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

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
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * The consumer that brings stores up to date. It makes up for three habits of Kafka Streams, whose restore
 *
 * <ul>
 *   <li>skips records with no key, such as range selectors. Here each is given an empty one.
 *   <li>stops at the group's offset, which trails the log and stands still without an owner. Here a store is also handed
 *       each record as it arrives, so a standby can answer.
 *   <li>keeps in memory all that it reads past that offset. Here a partition waits once that would be too much.
 * </ul>
 */
final class RestoreConsumer extends KafkaConsumer<byte[], byte[]> {
    private static final byte[] EMPTY_KEY = {};

    /** For the {@link Lead}s of all partitions together. */
    private static final long MAX_LEAD_BYTES = 48L << 20;

    private final List<? extends Replica<?>> replicas;
    private final LeaderWatch leaders;
    private final boolean follows;

    /** For each partition, the offset after the last record that was handed over. */
    private final Map<TopicPartition, Long> delivered = new HashMap<>();

    /** For each partition, where the last poll or seek left it. */
    private final Map<TopicPartition, Long> positions = new HashMap<>();

    /** Unless it {@code follows}, its stores stay behind the group's offsets and answer nothing. */
    RestoreConsumer(Map<String, Object> config, FoldedTopic<?> topic, boolean follows) {
        super(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        this.replicas = topic.replicas();
        this.leaders = new LeaderWatch(topic.log());
        this.follows = follows;
    }

    @Override
    public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
        leaders.check(this);
        Set<TopicPartition> wanted = new HashSet<>(assignment());
        wanted.removeAll(paused());
        List<TopicPartition> held = tooFarAhead(wanted);
        pause(held);
        ConsumerRecords<byte[], byte[]> records;
        try {
            records = super.poll(timeout);
        } finally {
            resume(held);
        }
        if (follows) {
            follow(wanted, records);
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
        positions.put(partition, offset);
        super.seek(partition, offset);
    }

    @Override
    public void seekToBeginning(Collection<TopicPartition> partitions) {
        partitions.forEach(delivered::remove);
        partitions.forEach(partition -> positions.put(partition, 0L));
        super.seekToBeginning(partitions);
    }

    private List<TopicPartition> tooFarAhead(Set<TopicPartition> partitions) {
        boolean full =
                replicas.stream().mapToLong(replica -> replica.lead.bytes()).sum() > MAX_LEAD_BYTES;
        return partitions.stream()
                .filter(partition -> {
                    Replica<?> replica = replicas.get(partition.partition());
                    return delivered.getOrDefault(partition, 0L) > replica.stored()
                            || (full && replica.lead.growsFrom(positionOf(partition)));
                })
                .toList();
    }

    /** Every position moves before any store is called, so a store that a failure kept from its records sees the gap. */
    private void follow(Set<TopicPartition> partitions, ConsumerRecords<byte[], byte[]> records) {
        Map<TopicPartition, Long> starts = partitions.stream().collect(toMap(partition -> partition, this::positionOf));
        records.nextOffsets().forEach((partition, next) -> positions.put(partition, next.offset()));
        try {
            starts.forEach((partition, from) -> {
                LogStore<?> store = replicas.get(partition.partition()).store;
                if (store != null) {
                    store.follow(from, records.records(partition), positionOf(partition));
                }
            });
        } catch (KafkaException e) {
            // Kafka Streams would take it for this consumer's own, and might go on without the records of this poll.
            throw new IllegalStateException("a standby could not be checked against the log", e);
        }
    }

    private long positionOf(TopicPartition partition) {
        return requireNonNull(positions.get(partition), "Kafka Streams seeks before it polls");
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
