package dev.cacheledger.node;

import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.producer.TopicProducer;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.sweep.LogEditor;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.WireFormat;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

/** Appends housekeeping records and cuts the log. Until it is first used, it has no producer and registers no schema. */
final class KafkaLogEditor implements LogEditor, AutoCloseable {

    private record Connected(TopicProducer producer, WireFormat<Housekeeping> wire) {}

    private final KafkaConnection kafka;
    private final BooleanSupplier upgrading;
    private @Nullable Connected connected;

    /** A node of release 0.1 would stop at a housekeeping record, so none is appended while a cluster is {@code upgrading}. */
    KafkaLogEditor(KafkaConnection kafka, BooleanSupplier upgrading) {
        this.kafka = kafka;
        this.upgrading = upgrading;
    }

    @Override
    public long append(int partition, Housekeeping step) {
        if (upgrading.getAsBoolean()) {
            throw new Unavailable("the upgrade from release 0.1 is not complete");
        }
        Connected open = connect();
        var record =
                new ProducerRecord<byte[], byte[]>(kafka.topics().events(), partition, null, open.wire.encode(step));
        record.headers().add(WireFormat.FINGERPRINT_HEADER, open.wire.fingerprint(step));
        return await(open.producer.send(record)).offset();
    }

    @Override
    public void roll(int partition) throws IOException {
        if (kafka.broker() != null) {
            kafka.broker().roll(of(partition));
        }
    }

    @Override
    public void cut(int partition, long offset) throws IOException {
        await(kafka.admin()
                .deleteRecords(Map.of(of(partition), RecordsToDelete.beforeOffset(offset)))
                .all());
        if (kafka.broker() != null) {
            kafka.broker().deleteOldFiles(of(partition));
        }
    }

    @Override
    public synchronized void close() {
        if (connected != null) {
            connected.producer.close(Duration.ofSeconds(2));
        }
    }

    private synchronized Connected connect() {
        if (connected == null) {
            WireFormat<Housekeeping> wire =
                    kafka.wire(Subject.HOUSEKEEPING, kafka.topics().housekeeping());
            Map<String, Object> config = new HashMap<>(Map.of(
                    "linger.ms", 0, "max.block.ms", 5000, "request.timeout.ms", 4000, "delivery.timeout.ms", 10_000));
            config.putAll(kafka.client());
            config.putAll(Map.of("acks", "all", "enable.idempotence", true));
            connected = new Connected(new TopicProducer(config, kafka.topics().events()), wire);
        }
        return connected;
    }

    private TopicPartition of(int partition) {
        return new TopicPartition(kafka.topics().events(), partition);
    }

    /** Only what will not pass by itself, such as a missing permission, is worth a warning. */
    private static <T> T await(Future<T> call) {
        try {
            return TopicSetup.await(call);
        } catch (CannotStart e) {
            throw e.getCause() instanceof RetriableException || e.getCause() instanceof InterruptedException
                    ? new Unavailable(String.valueOf(e.getMessage()))
                    : e;
        }
    }
}
