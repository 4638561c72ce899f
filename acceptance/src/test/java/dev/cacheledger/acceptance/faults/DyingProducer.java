package dev.cacheledger.acceptance.faults;

import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.wire.SchemaIds;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Topics;
import dev.cacheledger.wire.WireFormat;
import java.util.Map;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Sends a selector for a run to two of the three partitions, and dies inside the transaction. */
public final class DyingProducer {
    private DyingProducer() {}

    public static void main(String[] arguments) throws Exception {
        String topic = Topics.DEFAULT.events();
        Event selector = Event.of(
                Author.of("dying"),
                Invalidate.of(new Namespace(arguments[1]), Selector.ANY.withRun(arguments[2]), null));
        byte[] record = new WireFormat<>(Subject.EVENTS, topic, SchemaIds.BUILT_IN).encode(selector);
        Producer<byte[], byte[]> producer = TestKafka.rawProducer(Map.of(
                "bootstrap.servers", arguments[0], "transactional.id", arguments[2], "transaction.timeout.ms", 5000));
        producer.initTransactions();
        producer.beginTransaction();
        for (int partition = 0; partition < 2; partition++) {
            producer.send(new ProducerRecord<>(topic, partition, null, record)).get();
        }
        Runtime.getRuntime().halt(9);
    }
}
