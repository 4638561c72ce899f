package dev.cacheledger.producer;

import dev.cacheledger.model.Internal;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.producer.BufferExhaustedException;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * A Kafka producer of one topic, which is replaced once a record has timed out. A client asks for metadata only over the
 * connections that it has, so if they all go to a deposed leader, it would never find the new one.
 */
@Internal
public final class TopicProducer {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(30);

    private final Map<String, Object> config;
    private final String topic;
    private final AtomicBoolean replacing = new AtomicBoolean();
    private volatile Producer<byte[], byte[]> current;
    private boolean closed;

    public TopicProducer(Map<String, Object> config, String topic) {
        this.config = config;
        this.topic = topic;
        this.current = open(config);
    }

    /** Blocks until Kafka has described the topic. If it does not, this is closed. */
    int countPartitions() {
        return countPartitions(current);
    }

    public CompletableFuture<RecordMetadata> send(ProducerRecord<byte[], byte[]> record) {
        CompletableFuture<RecordMetadata> sent = new CompletableFuture<>();
        try {
            var unused = current.send(record, (metadata, failure) -> {
                if (failure == null) {
                    sent.complete(metadata);
                    return;
                } else if (failure instanceof TimeoutException && !(failure instanceof BufferExhaustedException)) {
                    startReplacing();
                }
                sent.completeExceptionally(failure);
            });
        } catch (KafkaException e) {
            sent.completeExceptionally(e);
        } catch (IllegalStateException e) {
            sent.completeExceptionally(new KafkaException("the producer is closed, or is being replaced", e));
        }
        return sent;
    }

    /** Waits that long for the records that are still on their way. */
    public void close(Duration timeout) {
        synchronized (this) {
            closed = true;
        }
        current.close(timeout);
    }

    private void startReplacing() {
        if (!replacing.getAndSet(true)) {
            Thread thread = new Thread(this::replace, "cacheledger-reconnect");
            thread.setDaemon(true);
            thread.start();
        }
    }

    /** The old producer's records are failed first, so that none of them is sent after a later one. */
    private void replace() {
        try {
            Producer<byte[], byte[]> next = open(config);
            countPartitions(next);
            synchronized (this) {
                (closed ? next : current).close(Duration.ZERO);
                current = closed ? current : next;
            }
        } catch (KafkaException e) {
            // No broker answers. The next record to time out tries again.
        } finally {
            replacing.set(false);
        }
    }

    /** Asks more than once, since a caller that must not block sets {@code max.block.ms} very low. */
    private int countPartitions(Producer<?, ?> producer) {
        long start = System.nanoTime();
        while (true) {
            try {
                return producer.partitionsFor(topic).size();
            } catch (KafkaException e) {
                if (!(e instanceof TimeoutException) || System.nanoTime() - start > CONNECT_TIMEOUT.toNanos()) {
                    producer.close(Duration.ZERO);
                    throw new KafkaException(
                            "cannot find the topic " + topic + "; is a server running on this Kafka?", e);
                }
            }
        }
    }

    private static Producer<byte[], byte[]> open(Map<String, Object> config) {
        return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    }
}
