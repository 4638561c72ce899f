package dev.cacheledger.replay;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Event;
import dev.cacheledger.state.Checkpoint;
import dev.cacheledger.state.Fold;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Undecodable;
import dev.cacheledger.wire.WireFormat;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;
import java.util.zip.CRC32C;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * A record of one of the ledger's topics, still to be decoded.
 *
 * @param schema the header that names its schema
 */
@SuppressWarnings("ArrayRecordComponent") // Records are never compared.
public record LogRecord(
        int partition,
        long offset,
        Instant time,
        byte @Nullable [] key,
        byte @Nullable [] value,
        byte @Nullable [] schema) {
    public static LogRecord of(ConsumerRecord<byte[], byte[]> record) {
        return new LogRecord(
                record.partition(),
                record.offset(),
                Instant.ofEpochMilli(record.timestamp()),
                record.key(),
                record.value(),
                schemaIn(record.headers()));
    }

    public static byte @Nullable [] schemaIn(Headers headers) {
        Header header = headers.lastHeader(WireFormat.FINGERPRINT_HEADER);
        return header == null ? null : header.value();
    }

    /** Only the header tells, so no registry has a say in it. */
    public boolean isHousekeeping() {
        return schema != null
                && Subject.HOUSEKEEPING
                        .withFingerprint(new String(schema, US_ASCII))
                        .isPresent();
    }

    public <T> T decode(WireFormat<T> wire) throws Undecodable {
        return wire.decode(value, schema);
    }

    /** Its event, unless the fold skips it. */
    public Optional<Event> event(WireFormat<Event> wire, int partitions) {
        try {
            return Optional.of(Fold.checkPartition(decode(wire), partition, partitions));
        } catch (Undecodable skipped) {
            return Optional.empty();
        }
    }

    /** The checkpoint of tables that end with this record. */
    public Checkpoint checkpoint(String log) {
        CRC32C crc = new CRC32C();
        crc.update(ByteBuffer.allocate(Long.BYTES).putLong(0, time.toEpochMilli()));
        crc.update(requireNonNullElse(value, new byte[0]));
        return new Checkpoint(log, offset + 1, crc.getValue());
    }
}
