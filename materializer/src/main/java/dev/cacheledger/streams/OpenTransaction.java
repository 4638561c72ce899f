package dev.cacheledger.streams;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * How much the fold has written since its last commit, all of which the stores hold in memory. Kafka Streams commits
 * early when that grows, but not during a rebalance, however long it lasts (KAFKA-21230).
 */
final class OpenTransaction {
    private final long limit;
    private final AtomicLong bytes = new AtomicLong();

    OpenTransaction(long limit) {
        this.limit = limit;
    }

    /** If so, no more records should be folded until the transaction has ended. */
    boolean isFull() {
        return bytes.get() > limit;
    }

    /** A producer whose transactions are measured here. */
    Producer<byte[], byte[]> producer(Map<String, Object> config) {
        return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer()) {
            @Override
            public Future<RecordMetadata> send(ProducerRecord<byte[], byte[]> record, Callback callback) {
                bytes.addAndGet(length(record.key()) + length(record.value()));
                return super.send(record, callback);
            }

            @Override
            public void commitTransaction() {
                bytes.set(0);
                super.commitTransaction();
            }

            @Override
            public void abortTransaction() {
                bytes.set(0);
                super.abortTransaction();
            }

            @Override
            public void close(Duration timeout) {
                bytes.set(0);
                super.close(timeout);
            }
        };
    }

    private static long length(byte @Nullable [] bytes) {
        return bytes == null ? 0 : bytes.length;
    }
}
