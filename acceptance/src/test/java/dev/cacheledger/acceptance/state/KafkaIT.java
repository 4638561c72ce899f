package dev.cacheledger.acceptance.state;

import static dev.cacheledger.acceptance.fixture.TestKafka.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.acceptance.faults.Brokers;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.producer.LedgerProducer;
import dev.cacheledger.wire.Topics;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.AlterConfigPolicy;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

/** What the ledger asks of Kafka, and what it puts up with. */
class KafkaIT {
    /** As on MSK Serverless. */
    public static final class Strict implements CreateTopicPolicy {
        @Override
        public void validate(CreateTopicPolicy.RequestMetadata request) {
            if (!request.topic().startsWith("__")
                    && !Collections.disjoint(
                            request.configs().keySet(),
                            Set.of("min.insync.replicas", "unclean.leader.election.enable"))) {
                throw new PolicyViolationException("that setting is the provider's");
            }
        }

        @Override
        public void configure(Map<String, ?> settings) {}

        @Override
        public void close() {}
    }

    /** As where only the platform's team may change a topic. */
    public static final class Frozen implements AlterConfigPolicy {
        @Override
        public void validate(AlterConfigPolicy.RequestMetadata request) {
            // Kafka also asks this about a new topic's settings, of which there are always several.
            if (request.resource().type() == ConfigResource.Type.TOPIC
                    && request.configs().size() == 1) {
                throw new PolicyViolationException("topics cannot be changed");
            }
        }

        @Override
        public void configure(Map<String, ?> settings) {}

        @Override
        public void close() {}
    }

    @Test
    void topicsAreMadeWhereSettingsAreForbiddenAndWhatIsInForceIsStillChecked() throws IOException {
        try (Brokers broker = new Brokers(
                1,
                "create.topic.policy.class.name=" + Strict.class.getName() + "\nalter.config.policy.class.name="
                        + Frozen.class.getName())) {
            Awaitility.await().atMost(Duration.ofSeconds(90)).until(broker::isWhole);
            try (TestNode node = new TestNode("", "--bootstrap-servers", broker.bootstrapServers()).start()) {
                node.cli("builds").run("put", "k", "--value", "x").ok();
                node.close();
                node.start().cli("builds").run("get", "k").ok();
                node.close();
                try (Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()))) {
                    AlterConfigOp unclean = new AlterConfigOp(
                            new ConfigEntry("unclean.leader.election.enable", "true"), AlterConfigOp.OpType.SET);
                    await(admin.incrementalAlterConfigs(
                                    Map.of(new ConfigResource(ConfigResource.Type.BROKER, ""), List.of(unclean)))
                            .all());
                }
                Awaitility.await()
                        .pollInSameThread()
                        .untilAsserted(
                                () -> assertThatThrownBy(() -> node.start().close())
                                        .hasMessageContaining("acknowledged events could be lost"));
            }
        }
    }

    @Test
    void tooFewReplicasAreRefusedForANewLedgerAndNamedForAnOldOne() {
        assertThatThrownBy(new TestNode("replicas: 2")::start)
                .hasMessageContainingAll("replicas is 2", "lower replicas");

        TestNode node = new TestNode("");
        String[] flags = node.arguments().stream().skip(2).toArray(String[]::new);
        try (ServerProcess server = ServerProcess.start(node.data, flags)) {
            assertThat(server.stop().ok().err()).contains("has 1 of the 3 replicas", "`replicas: 1`");
        }
        node.configure("replicas: 1");
        try (ServerProcess server = ServerProcess.start(node.data, flags)) {
            assertThat(server.stop().ok().err()).isEmpty();
        }
    }

    @Test
    void aTransactionThatFailsIsAbortedAtOnce() {
        Topics topics = new Topics("aborted");
        try (Admin admin = TestKafka.admin()) {
            await(admin.createTopics(List.of(
                            new NewTopic(topics.events(), 2, (short) 1).configs(Map.of("max.message.bytes", "1000"))))
                    .all());
            List<Event> oneFits = IntStream.range(0, 2)
                    .mapToObj(partition -> {
                        Key key = Stream.iterate(0, i -> i + 1)
                                .map(i -> Key.of(Namespace.DEFAULT, "k" + i))
                                .filter(each -> each.id().partition(2) == partition)
                                .findFirst()
                                .orElseThrow();
                        return Event.of(
                                Author.of("a"),
                                new Insert(key, Content.inline(Scratch.bytes(1, 1 + 5000 * partition)), Terms.DEFAULT));
                    })
                    .toList();
            try (LedgerProducer producer = LedgerProducer.to(TestKafka.bootstrapServers(), Author.of("a"))
                    .topicPrefix(topics.prefix())
                    .kafka(Map.of("transactional.id", "aborted"))
                    .connect()) {
                assertThatThrownBy(producer.appendAll(oneFits)::join).hasMessageContaining("the transaction failed");
                assertThat(await(admin.describeTransactions(List.of("aborted")).description("aborted"))
                                .state())
                        .isIn(TransactionState.PREPARE_ABORT, TransactionState.COMPLETE_ABORT);
            }
        }
    }

    @Test
    void aStarvedMachineDoesNotFenceItsOwnBroker() throws Exception {
        String port = String.valueOf(Scratch.port());
        TopicPartition log = new TopicPartition(Topics.DEFAULT.events(), 0);
        try (ServerProcess server =
                        ServerProcess.start(Scratch.folder("starved").resolve("data"), "--kafka-port", port);
                Admin admin = Admin.create(Map.of("bootstrap.servers", "127.0.0.1:" + port))) {
            Supplier<Integer> epoch = () -> await(
                            admin.listOffsets(Map.of(log, OffsetSpec.latest())).partitionResult(log))
                    .leaderEpoch()
                    .orElseThrow();
            int before = epoch.get();
            server.running().signal("STOP");
            Thread.sleep(10_000);
            server.running().signal("CONT");
            for (int i = 0; i < 20; i++) {
                server.clientOf("builds")
                        .attempts(1)
                        .build()
                        .put(Key.of(new Namespace("builds"), "k" + i), new byte[1]);
            }
            assertThat(epoch.get()).isEqualTo(before);
        }
    }
}
