package dev.cacheledger.streams;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/**
 * Ends a consumer that takes its metadata from a deposed broker. A Kafka client asks only over the connections that it
 * has, and prefers an idle one. A broker that is cut off from the controller goes on naming itself, as a leader and as
 * the group's coordinator, so the consumer would wait there for ever. Every partition of the topic is watched, since a
 * consumer that is waiting to join has none of its own.
 */
final class LeaderWatch {
    private static final Duration PERIOD = Duration.ofSeconds(1);
    /** Long enough for a consumer that has other connections to find out by itself. */
    private static final int PERIODS_ALLOWED = 3;

    private final Log log;
    private final Map<Integer, Integer> periodsMisled = new HashMap<>();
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
        List<Integer> misled = misled(consumer);
        periodsMisled.keySet().retainAll(misled);
        for (int partition : misled) {
            if (periodsMisled.merge(partition, 1, Integer::sum) > PERIODS_ALLOWED) {
                throw new KafkaException("the consumer hears only from a broker that has outdated news of "
                        + new TopicPartition(log.topic(), partition));
            }
        }
    }

    private List<Integer> misled(Consumer<?, ?> consumer) {
        try {
            return consumer.partitionsFor(log.topic(), Duration.ZERO).stream()
                    .filter(log.end()::isOutdated)
                    .map(PartitionInfo::partition)
                    .toList();
        } catch (TimeoutException noMetadataYet) {
            return List.of();
        }
    }
}
