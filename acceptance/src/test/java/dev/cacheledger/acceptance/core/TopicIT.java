package dev.cacheledger.acceptance.core;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.node.CannotStart;
import dev.cacheledger.wire.SchemaIds;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.WireFormat;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the node does about a topic that others have set up or written to. */
class TopicIT extends NodeTest {
    private final WireFormat<Event> wire = new WireFormat<>(Subject.EVENTS, "t", SchemaIds.BUILT_IN);
    private final Key key = client.key("k");
    private final int partition = key.id().partition(TestNode.PARTITIONS);

    @Test
    void garbageIsCountedAndDeadLetteredAndNeverStopsTheFold() throws Exception {
        double before = http.metric("cacheledger_dead_letters_total");
        List<byte[]> garbage = Arrays.asList(
                null,
                new byte[0],
                utf8("{}"),
                new byte[] {0, 0, 0, 0, 1, -1, -1, -1, -1, 7},
                new byte[] {0, 9, 9, 9, 9},
                Scratch.bytes(1, 900_000));
        try (Producer<byte[], byte[]> producer = TestKafka.rawProducer(Map.of())) {
            for (byte[] value : garbage) {
                producer.send(new ProducerRecord<>(node.topics.events(), partition, null, value))
                        .get();
            }
            producer.send(new ProducerRecord<>(
                            node.topics.events(), (partition + 1) % TestNode.PARTITIONS, null, insert("misplaced")))
                    .get();
        }
        assertThat(client.put(key, utf8("x")).outcome()).isEqualTo(Outcome.STORED);
        assertThat(http.get("/readyz").status()).isEqualTo(200);
        assertThat(http.metric("cacheledger_dead_letters_total")).isEqualTo(before + 7);

        List<String> reasons = new ArrayList<>();
        Map<String, Object> config =
                Map.of("bootstrap.servers", TestKafka.bootstrapServers(), "auto.offset.reset", "earliest");
        try (var consumer = new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
            consumer.assign(List.of(new TopicPartition(node.topics.deadLetters(), 0)));
            Awaitility.await().pollInSameThread().atMost(Duration.ofSeconds(30)).until(() -> {
                for (ConsumerRecord<byte[], byte[]> letter : consumer.poll(Duration.ofMillis(200))) {
                    reasons.add(new String(
                            letter.headers().lastHeader("cacheledger.reason").value(), UTF_8));
                }
                return reasons.size() >= 7;
            });
        }
        assertThat(reasons).anyMatch(reason -> reason.contains("belongs in partition " + partition));
    }

    @Test
    void whileATransactionIsOpenReadsDeclineAndOnceItAbortsItCountsForNothing() throws Exception {
        client.put(key, utf8("x"));
        try (Producer<byte[], byte[]> producer = TestKafka.rawProducer(Map.of("transactional.id", ns))) {
            producer.initTransactions();
            producer.beginTransaction();
            byte[] everything = wire.encode(Event.of(
                    Author.of("a"), new Invalidate(client.namespace(), Selector.ANY, true, false, null, List.of())));
            for (int p = 0; p < TestNode.PARTITIONS; p++) {
                producer.send(new ProducerRecord<>(node.topics.events(), p, null, everything))
                        .get();
            }
            Http.Answer declined = http.get(api + "/value?part.key=k");
            assertThat(declined.status()).isEqualTo(503);
            assertThat(declined.header("Retry-After")).isNotNull();
            assertThat(http.get("/gradle/" + ns + "/ab").status())
                    .as("a 503 would turn Gradle's cache off")
                    .isEqualTo(404);
            producer.abortTransaction();
        }
        assertThat(read(key)).isEqualTo("x");
    }

    @Test
    void aRecordFromANewerSchemaStopsTheNodeWhichSaysSo() throws Exception {
        try (TestNode own = new TestNode("").start();
                Producer<byte[], byte[]> producer = TestKafka.rawProducer(Map.of())) {
            own.client(ns, "a").put(key, utf8("x"));
            var record = new ProducerRecord<byte[], byte[]>(own.topics.events(), partition, null, insert("y"));
            record.headers().add(WireFormat.FINGERPRINT_HEADER, utf8("0123456789abcdef"));
            producer.send(record).get();
            assertThat(own.node().stopped().get(30, TimeUnit.SECONDS)).contains("newer schema", "upgrade");
            assertThat(own.http().get(api + "/value?part.key=k").status()).isEqualTo(503);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "retention.ms, 86400000",
        "retention.bytes, 1000000",
        "cleanup.policy, compact",
        "message.timestamp.type, CreateTime"
    })
    void aTopicThatWouldBreakTheGuaranteesIsRefusedAtStart(String setting, String value) throws Exception {
        Map<String, String> config =
                new HashMap<>(Map.of("retention.ms", "-1", "message.timestamp.type", "LogAppendTime"));
        config.put(setting, value);
        try (TestNode own = new TestNode("");
                Admin admin = TestKafka.admin()) {
            admin.createTopics(
                            List.of(new NewTopic(own.topics.events(), TestNode.PARTITIONS, (short) 1).configs(config)))
                    .all()
                    .get();
            assertThatThrownBy(own::start)
                    .isInstanceOf(CannotStart.class)
                    .hasMessageContainingAll(setting + "=" + value, "; set " + setting);
        }
    }

    private byte[] insert(String value) {
        return wire.encode(Event.of(Author.of("raw"), new Insert(key, Content.inline(utf8(value)), Terms.DEFAULT)));
    }
}
