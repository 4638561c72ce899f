package dev.cacheledger.streams;

import dev.cacheledger.query.Unavailable;
import dev.cacheledger.replay.LogReader;
import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.state.Checkpoint;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Asks Kafka where a partition starts, and whether it still has the record at which some tables end. */
final class CheckpointCheck implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private final Log log;
    private final Consumer<byte[], byte[]> consumer;

    CheckpointCheck(Log log, Map<String, Object> kafka) {
        this.log = log;
        this.consumer = LogReader.consumer(kafka);
    }

    synchronized long start(int partition) {
        TopicPartition only = new TopicPartition(log.topic(), partition);
        return consumer.beginningOffsets(List.of(only), TIMEOUT).getOrDefault(only, 0L);
    }

    /** The checkpoint must be past the partition's {@link #start}. */
    synchronized boolean has(int partition, Checkpoint checkpoint) {
        TopicPartition only = new TopicPartition(log.topic(), partition);
        try {
            consumer.assign(List.of(only));
            return has(only, checkpoint);
        } finally {
            consumer.unsubscribe();
        }
    }

    private boolean has(TopicPartition partition, Checkpoint checkpoint) {
        // The consumer could be told too early an end by a leader that has been replaced.
        if (log.end().of(partition.partition()).join() < checkpoint.next()) {
            return false;
        }
        consumer.seek(partition, checkpoint.next() - 1);
        long start = System.nanoTime();
        while (consumer.position(partition, TIMEOUT) < checkpoint.next()) {
            if (System.nanoTime() - start > TIMEOUT.toNanos()) {
                throw new Unavailable("Kafka has stopped sending " + partition);
            }
            List<ConsumerRecord<byte[], byte[]>> records =
                    consumer.poll(Duration.ofMillis(100)).records(partition);
            if (!records.isEmpty()) {
                return LogRecord.of(records.get(0)).checkpoint(log.id()).equals(checkpoint);
            }
        }
        return false;
    }

    @Override
    public synchronized void close() {
        consumer.close();
    }
}
