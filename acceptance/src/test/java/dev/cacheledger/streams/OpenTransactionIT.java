package dev.cacheledger.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.TestKafka;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

/** Stands in for a long rebalance, in which Kafka Streams goes on polling and folding but does not commit. */
class OpenTransactionIT {
    @Test
    void whileTooMuchIsUncommittedTheConsumerGivesNothing() throws Exception {
        Map<String, Object> kafka = Map.of("bootstrap.servers", TestKafka.bootstrapServers());
        ReportingClients clients = new ReportingClients(List.of(FoldedTopic.of("open-in", 1, partition -> null)), 1000);
        Map<String, Object> transactional = new HashMap<>(kafka);
        transactional.put("transactional.id", "open");
        try (Admin admin = TestKafka.admin();
                Producer<byte[], byte[]> plain = TestKafka.rawProducer(Map.of());
                Producer<byte[], byte[]> changelog = clients.getProducer(transactional);
                Consumer<byte[], byte[]> consumer = clients.getConsumer(kafka)) {
            admin.createTopics(Stream.of("open-in", "open-out")
                            .map(name -> new NewTopic(name, 1, (short) 1))
                            .toList())
                    .all()
                    .get();
            consumer.assign(List.of(new TopicPartition("open-in", 0)));
            consumer.seek(new TopicPartition("open-in", 0), 0);
            plain.send(new ProducerRecord<>("open-in", new byte[1])).get();
            changelog.initTransactions();
            changelog.beginTransaction();
            changelog
                    .send(new ProducerRecord<>("open-out", new byte[1001]), null)
                    .get();

            assertThat(consumer.poll(Duration.ofSeconds(1))).isEmpty();
            assertThat(consumer.paused()).isEmpty();
            changelog.commitTransaction();
            Awaitility.await()
                    .pollInSameThread()
                    .until(() -> consumer.poll(Duration.ofMillis(100)).count() == 1);
        }
    }
}
