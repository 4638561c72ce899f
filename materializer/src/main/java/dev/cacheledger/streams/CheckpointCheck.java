package dev.cacheledger.streams;

import dev.cacheledger.query.Unavailable;
import dev.cacheledger.replay.LogReader;
import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.state.Checkpoint;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Asks Kafka where a partition starts, and whether it still has the record at which some tables end. */
final class CheckpointCheck implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    /** An old consumer may be connected to nothing but a deposed leader, and would never hear of the new one. */
    private static final Duration CONSUMER_LIFE = Duration.ofSeconds(3);

    private static final Duration PAUSE = Duration.ofMillis(100);

    private final Log log;
    private final Map<String, Object> kafka;
    private @Nullable Consumer<byte[], byte[]> latest;
    private long madeAt;

    CheckpointCheck(Log log, Map<String, Object> kafka) {
        this.log = log;
        this.kafka = kafka;
    }

    synchronized long start(int partition) {
        TopicPartition only = new TopicPartition(log.topic(), partition);
        return consumer().beginningOffsets(List.of(only), TIMEOUT).getOrDefault(only, 0L);
    }

    /** The checkpoint must be past the partition's {@link #start}. */
    synchronized boolean has(int partition, Checkpoint checkpoint) {
        // The consumer could be told too early an end by a leader that has been replaced.
        if (end(partition) < checkpoint.next()) {
            return false;
        }
        TopicPartition only = new TopicPartition(log.topic(), partition);
        Consumer<byte[], byte[]> consumer = consumer();
        try {
            consumer.assign(List.of(only));
            return has(consumer, only, checkpoint);
        } finally {
            consumer.unsubscribe();
        }
    }

    @Override
    public synchronized void close() {
        if (latest != null) {
            latest.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    private boolean has(Consumer<byte[], byte[]> consumer, TopicPartition partition, Checkpoint checkpoint) {
        consumer.seek(partition, checkpoint.next() - 1);
        long start = System.nanoTime();
        while (consumer.position(partition, TIMEOUT) < checkpoint.next()) {
            if (System.nanoTime() - start > TIMEOUT.toNanos()) {
                throw new Unavailable("Kafka has stopped sending " + partition);
            }
            List<ConsumerRecord<byte[], byte[]>> records = consumer.poll(PAUSE).records(partition);
            if (!records.isEmpty()) {
                return LogRecord.of(records.get(0)).checkpoint(log.id()).equals(checkpoint);
            }
        }
        return false;
    }

    /** Waits out a change of leader, since a failure here restarts the fold of every partition. */
    private long end(int partition) {
        long start = System.nanoTime();
        while (true) {
            try {
                return log.end().of(partition).join();
            } catch (CompletionException e) {
                if (System.nanoTime() - start > TIMEOUT.toNanos()) {
                    throw e;
                }
                LockSupport.parkNanos(PAUSE.toNanos());
            }
        }
    }

    private Consumer<byte[], byte[]> consumer() {
        if (latest == null || System.nanoTime() - madeAt > CONSUMER_LIFE.toNanos()) {
            close();
            latest = LogReader.consumer(kafka);
            madeAt = System.nanoTime();
        }
        return latest;
    }
}
