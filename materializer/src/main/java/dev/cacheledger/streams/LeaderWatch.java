package dev.cacheledger.streams;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/**
 * Ends a consumer that is left with a deposed leader. A Kafka client asks for metadata only over the connections that it
 * has. If they all go to a broker that is cut off from the controller, it waits there for records for ever.
 */
final class LeaderWatch {
    private static final Duration PERIOD = Duration.ofSeconds(1);
    /** Long enough for a consumer that has other connections to find out by itself. */
    private static final int PERIODS_ALLOWED = 3;

    private final Log log;
    private final Map<TopicPartition, Integer> periodsMisled = new HashMap<>();
    private long checkedAt = System.nanoTime();

    LeaderWatch(Log log) {
        this.log = log;
    }

    /** Call it before each poll. The failure makes Kafka Streams replace the thread, and with it the consumers. */
    void check(Consumer<?, ?> consumer) {
        if (System.nanoTime() - checkedAt < PERIOD.toNanos()) {
            return;
        }
        checkedAt = System.nanoTime();
        periodsMisled.keySet().retainAll(consumer.assignment());
        for (TopicPartition partition : consumer.assignment()) {
            if (!isMisled(consumer, partition.partition())) {
                periodsMisled.remove(partition);
            } else if (periodsMisled.merge(partition, 1, Integer::sum) > PERIODS_ALLOWED) {
                throw new KafkaException("the broker that " + partition + " is read from no longer leads it");
            }
        }
    }

    private boolean isMisled(Consumer<?, ?> consumer, int partition) {
        try {
            return consumer.partitionsFor(log.topic(), Duration.ZERO).stream()
                    .anyMatch(known -> known.partition() == partition
                            && known.leader() != null
                            && log.end()
                                    .isLedElsewhere(partition, known.leader().id()));
        } catch (TimeoutException noMetadataYet) {
            return false;
        }
    }
}
