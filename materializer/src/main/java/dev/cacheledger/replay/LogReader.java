package dev.cacheledger.replay;

import dev.cacheledger.query.Unavailable;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/** Reads the committed records of some partitions, up to where they ended when this was made. */
public final class LogReader implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(200);
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(60);

    private final LogSource source;
    private final Consumer<byte[], byte[]> consumer;
    private final Map<TopicPartition, Long> ends;
    private final Map<Integer, Deque<LogRecord>> fetched = new HashMap<>();

    /** Reads each from its start. */
    public LogReader(LogSource source, List<Integer> partitions) {
        this.source = source;
        this.consumer = consumer(source.kafka());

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

    /** Reads one partition from an offset, and fails if that has been deleted. */
    public static LogReader from(LogSource source, int partition, long offset) {
        LogReader reader = new LogReader(source, List.of(partition));
        reader.consumer.seek(new TopicPartition(source.topic(), partition), offset);
        return reader;
    }

    /** Reads every partition whole, and fails if one has been cut. */
    public static LogReader fromZero(LogSource source) {
        LogReader reader = new LogReader(
                source, IntStream.range(0, source.partitions()).boxed().toList());
        reader.ends.keySet().forEach(partition -> reader.consumer.seek(partition, 0));
        return reader;
    }

    /** A consumer of committed records, which belongs to no group and never skips ahead by itself. */
    public static Consumer<byte[], byte[]> consumer(Map<String, Object> kafka) {
        Map<String, Object> config = new HashMap<>(kafka);
        config.put("isolation.level", "read_committed");
        config.put("enable.auto.commit", false);
        config.put("auto.offset.reset", "none");
        config.put("allow.auto.create.topics", false);
        config.put("max.poll.records", 2000);
        config.put("fetch.max.wait.ms", 10);
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /** A partition's next record, or null at its end. Only that partition is fetched, so memory stays bounded. */
    public @Nullable LogRecord next(int partition) {
        TopicPartition wanted = new TopicPartition(source.topic(), partition);
        Deque<LogRecord> items = fetched.computeIfAbsent(partition, unused -> new ArrayDeque<>());
        long start = System.nanoTime();
        while (items.isEmpty() && consumer.position(wanted) < ends.getOrDefault(wanted, 0L)) {
            if (System.nanoTime() - start > LONGEST_SILENCE.toNanos()) {
                throw new Unavailable("Kafka has stopped sending partition " + partition);
            }
            consumer.pause(ends.keySet());
            consumer.resume(List.of(wanted));
            for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
                if (record.offset() < ends.getOrDefault(wanted, 0L)) {
                    items.add(LogRecord.of(record));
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
