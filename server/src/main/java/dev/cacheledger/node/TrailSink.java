package dev.cacheledger.node;

import dev.cacheledger.audit.AccessTrail;
import dev.cacheledger.blob.DiskReserve;
import dev.cacheledger.event.Access;
import dev.cacheledger.producer.TopicProducer;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.WireFormat;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Sends the access trail with a producer of its own, so that it never takes buffer space from a write. */
final class TrailSink implements AccessTrail.Sink, AutoCloseable {
    private final String topic;
    private final int partitions;
    private final WireFormat<Access> wire;
    private final DiskReserve reserve;
    private final TopicProducer producer;

    TrailSink(KafkaConnection kafka, DiskReserve reserve) {
        this.topic = kafka.topics().access();
        this.partitions = kafka.partitions();
        this.wire = kafka.wire(Subject.ACCESS, topic);
        this.reserve = reserve;
        Map<String, Object> config = new HashMap<>(Map.of(
                "buffer.memory",
                16 << 20,
                "batch.size",
                512 << 10,
                "linger.ms",
                5,
                "max.block.ms",
                1000,
                "request.timeout.ms",
                4000,
                "delivery.timeout.ms",
                8000));
        config.put("compression.type", "lz4");
        config.putAll(kafka.client());
        this.producer = new TopicProducer(config, topic);
    }

    @Override
    public CompletableFuture<?> send(Access access) {

        try {
            reserve.check(0);
            var record = new ProducerRecord<byte[], byte[]>(
                    topic, ThreadLocalRandom.current().nextInt(partitions), null, wire.encode(access));
            record.headers().add(WireFormat.FINGERPRINT_HEADER, wire.fingerprint(access));
            return producer.send(record);
        } catch (IOException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    @Override
    public void close() {
        producer.close(Duration.ofSeconds(2));
    }
}
