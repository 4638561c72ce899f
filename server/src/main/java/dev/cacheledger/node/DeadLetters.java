package dev.cacheledger.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.producer.TopicProducer;
import dev.cacheledger.replay.LogRecord;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Copies the records that the fold skipped to a topic of their own. The log keeps them too, so a failure is only logged. */
final class DeadLetters implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DeadLetters.class);

    /** A dead letter must fit its topic whatever the record was. */
    private static final int MAX_BYTES = 256 * 1024;

    /** A send that fails can hold the fold up for a second, so none is tried for this long after one. */
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(30);

    private final KafkaConnection kafka;
    private volatile Instant pausedUntil = Instant.EPOCH;
    private @Nullable TopicProducer producer;

    DeadLetters(KafkaConnection kafka) {
        this.kafka = kafka;
    }

    synchronized void send(LogRecord record, String reason) {
        LOG.info("Skipped the record at offset {} of partition {}: {}", record.offset(), record.partition(), reason);
        if (Instant.now().isBefore(pausedUntil)) {
            return;
        } else if (producer == null) {
            Map<String, Object> config = new HashMap<>(kafka.client());
            config.putAll(Map.of("max.block.ms", 1000, "buffer.memory", 8 << 20));
            producer = new TopicProducer(config, kafka.topics().deadLetters());
        }
        var letter = new ProducerRecord<byte[], byte[]>(
                kafka.topics().deadLetters(),
                null,
                record.time().toEpochMilli(),
                cut(record.key()),
                cut(record.value()));
        letter.headers()
                .add("cacheledger.reason", reason.getBytes(UTF_8))
                .add("cacheledger.partition", String.valueOf(record.partition()).getBytes(UTF_8))
                .add("cacheledger.offset", String.valueOf(record.offset()).getBytes(UTF_8));
        var unused = producer.send(letter).whenComplete((sent, failure) -> {
            if (failure != null) {
                pausedUntil = Instant.now().plus(PAUSE_AFTER_FAILURE);
                LOG.info("Could not send the dead letter of offset {}", record.offset(), failure);
            }
        });
    }

    @Override
    public synchronized void close() {
        if (producer != null) {
            producer.close(Duration.ofSeconds(2));
        }
    }

    private static byte @Nullable [] cut(byte @Nullable [] bytes) {
        return bytes == null || bytes.length <= MAX_BYTES ? bytes : Arrays.copyOf(bytes, MAX_BYTES);
    }
}
