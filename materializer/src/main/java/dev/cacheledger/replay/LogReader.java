package dev.cacheledger.replay;

import dev.cacheledger.event.Event;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.wire.Undecodable;
import dev.cacheledger.wire.WireFormat;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/** Reads the committed records of some partitions, from their starts to where they ended when this was made. */
public final class LogReader implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(200);
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(60);

    /** A record, still to be decoded. */
    public static final class Item {
        private final WireFormat<Event> wire;
        private final ConsumerRecord<byte[], byte[]> record;

        private Item(WireFormat<Event> wire, ConsumerRecord<byte[], byte[]> record) {
            this.wire = wire;
            this.record = record;
        }

        public Event decode() throws Undecodable {
            return wire.decode(record.value(), SchemaHeader.in(record.headers()));
        }

        public Instant appendTime() {
            return Instant.ofEpochMilli(record.timestamp());
        }

        public OptionalInt foreignId() {
            return wire.foreignId(record.value(), SchemaHeader.in(record.headers()));
        }
    }

    private final LogSource source;
    private final Consumer<byte[], byte[]> consumer;
    private final Map<TopicPartition, Long> ends;
    private final Map<Integer, Deque<Item>> fetched = new HashMap<>();

    public LogReader(LogSource source, List<Integer> partitions) {
        this.source = source;
        Map<String, Object> config = new HashMap<>(source.kafka());
        config.putAll(Map.of(
                "isolation.level",
                "read_committed",
                "enable.auto.commit",
                false,
                "max.poll.records",
                2000,
                "fetch.max.wait.ms",
                10));
        this.consumer = new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        List<TopicPartition> assigned = partitions.stream()
                .map(p -> new TopicPartition(source.topic(), p))
                .toList();
        try {
            consumer.assign(assigned);
            consumer.seekToBeginning(assigned);
            this.ends = consumer.endOffsets(assigned);
        } catch (RuntimeException e) {
            consumer.close();
            throw e;
        }
    }

    /** A partition's next record, or null at its end. Only that partition is fetched, so memory stays bounded. */
    public @Nullable Item next(int partition) {
        TopicPartition wanted = new TopicPartition(source.topic(), partition);
        Deque<Item> items = fetched.computeIfAbsent(partition, unused -> new ArrayDeque<>());
        long start = System.nanoTime();
        while (items.isEmpty() && consumer.position(wanted) < ends.getOrDefault(wanted, 0L)) {
            if (System.nanoTime() - start > LONGEST_SILENCE.toNanos()) {
                throw new Unavailable("Kafka has stopped sending partition " + partition);
            }
            consumer.pause(ends.keySet());
            consumer.resume(List.of(wanted));
            for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
                if (record.offset() < ends.getOrDefault(wanted, 0L)) {
                    items.add(new Item(source.wire(), record));
                }
            }
        }
        return items.poll();
    }

    @Override
    public void close() {
        consumer.close();
    }
}
