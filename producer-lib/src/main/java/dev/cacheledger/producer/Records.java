package dev.cacheledger.producer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cacheledger.event.Event;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.wire.WireFormat;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Makes the Kafka record of an event. */
record Records(String topic, WireFormat<Event> wire) {
    ProducerRecord<byte[], byte[]> of(Event event, int partition) {
        KeyId id = event.change().id();
        var record = new ProducerRecord<>(
                topic, partition, id == null ? null : id.hex().getBytes(US_ASCII), wire.encode(event));
        record.headers().add(WireFormat.FINGERPRINT_HEADER, wire.fingerprint(event));
        return record;
    }
}
