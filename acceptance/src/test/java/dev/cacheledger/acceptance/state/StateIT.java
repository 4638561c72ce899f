package dev.cacheledger.acceptance.state;

import static dev.cacheledger.acceptance.fixture.TestKafka.await;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.RegistryStandIn;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.acceptance.fixture.Tamper;
import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

/** The state is a function of the log, whatever happens to it or to Kafka's groups. */
class StateIT {
    private static final String NS = "builds";
    private static final Key KEY = Key.of(new Namespace(NS), "k");
    private static final byte[] VALUE = {1};

    @Test
    void losingTheGroupsTheStateOrBothChangesNoAnswer() {
        try (TestNode node = new TestNode("").start();
                Admin admin = TestKafka.admin()) {
            LedgerClient client = node.client(NS, "bad");
            client.put(KEY, VALUE);
            client.get(KEY);
            client.invalidate(Invalidation.of(Selector.ANY.withWriter("bad")));
            IntStream.range(0, 12).forEach(i -> node.client(NS, "good").put(client.key("later" + i), VALUE));
            List<String> answers = answers(node);
            assertThat(await(admin.listTopics().names()))
                    .filteredOn(name -> name.startsWith(node.topics.prefix() + "."))
                    .containsOnly(node.topics.events(), node.topics.access(), node.topics.deadLetters());

            Runnable state = () -> Scratch.delete(node.data.resolve("state"));
            Runnable groups = () ->
                    await(admin.deleteConsumerGroups(List.of(node.topics.eventsGroup(), node.topics.accessGroup()))
                            .all());
            Runnable damage = () -> Scratch.files(node.data.resolve("state")).stream()
                    .filter(file -> file.toString().endsWith(".sst"))
                    .forEach(Scratch::delete);
            for (List<Runnable> losses :
                    List.of(List.of(state), List.of(damage), List.of(state, groups), List.of(groups))) {
                node.close();
                losses.forEach(Runnable::run);
                assertThat(answers(node.start())).isEqualTo(answers);
            }
            assertThat(node.client(NS, "a").get(KEY)).isEmpty();
        }
    }

    @Test
    void damageThatOnlyAReadMeetsIsMendedToo() throws IOException {
        try (TestNode node = new TestNode("", "--partitions", "1").start()) {
            byte[] value = Scratch.bytes(1, 1000);
            node.client(NS, "a").put(KEY, value);
            node.close();
            String sought = new String(value, 100, 100, ISO_8859_1);
            int flipped = 0;
            for (Path file : Scratch.files(node.data.resolve("state"))) {
                String bytes = Files.readString(file, ISO_8859_1);
                if (bytes.contains(sought)) {
                    Files.writeString(file, bytes.replace(sought, "x".repeat(100)), ISO_8859_1);
                    flipped++;
                }
            }
            assertThat(flipped).as("the copies of the value in the state").isOne();

            LedgerClient client = node.start().client(NS, "a");
            Awaitility.await()
                    .ignoreException(LedgerException.class)
                    .until(() -> client.get(KEY).isPresent());
            assertThat(client.get(KEY)).contains(value);
        }
    }

    @Test
    void theStateOfADeletedTopicIsNeverServed() throws Exception {
        try (TestNode node = new TestNode("").start();
                Admin admin = TestKafka.admin()) {
            node.client(NS, "a").put(KEY, VALUE);
            await(admin.deleteTopics(List.of(node.topics.events())).all());
            Awaitility.await().until(() -> !await(admin.listTopics().names()).contains(node.topics.events()));
            Awaitility.await("long enough for the group to be given a failed assignment")
                    .during(Duration.ofSeconds(5))
                    .until(() ->
                            node.http().get("/v1/ns/builds/value?part.key=k").status() == 503);
            await(admin.createTopics(List.of(new NewTopic(node.topics.events(), TestNode.PARTITIONS, (short) 1)
                            .configs(Map.of("retention.ms", "-1", "message.timestamp.type", "LogAppendTime"))))
                    .all());

            Awaitility.await().until(() -> {
                assertThat(node.http().get("/v1/ns/builds/value?part.key=k").status())
                        .isEqualTo(503);
                return node.node().stopped().isDone();
            });
            assertThat(node.node().stopped().get()).contains("deleted and made anew");
            node.close();
            assertThat(node.start().client(NS, "a").get(KEY)).isEmpty();
        }
    }

    @Test
    void aNodeStopsOnceItsTopicHasGainedPartitions() throws Exception {
        try (TestNode node = new TestNode("").start();
                Admin admin = TestKafka.admin()) {
            await(admin.createPartitions(Map.of(node.topics.events(), NewPartitions.increaseTo(4)))
                    .all());
            Awaitility.await().until(node.node().stopped()::isDone);
            assertThat(node.node().stopped().get()).contains("has gained partitions", "import an export");
        }
    }

    @Test
    void aStateThatIsAheadOfItsLogOrHasPartedFromItIsFoldedAgain() throws IOException {
        Path folder = Scratch.folder("ahead");
        Program shell = Program.in(folder);
        Path data = folder.resolve("data");
        try (ServerProcess server = ServerProcess.start(data)) {
            server.cli(NS).run("put", "early", "--value", "x").ok();
            server.running().signal("STOP");
            shell.run("cp", "-R", "data/kafka", "backup").ok();
            server.running().signal("CONT");
            server.cli(NS).run("put", "lost", "--value", "x").ok();
            server.stop().ok();
        }
        shell.run("sh", "-c", "cp -R data/state ahead && rm -r data/kafka && mv backup data/kafka")
                .ok();
        for (String log : List.of("shorter", "as long")) {
            try (ServerProcess server = ServerProcess.start(data)) {
                server.cli(NS).run("get", "lost").exiting(1);
                server.cli(NS).run("get", "early").ok();
                server.cli(NS).run("put", log, "--value", "x").ok();
                server.cli(NS).run("verify").ok();
                assertThat(server.stop().ok().err()).contains("has records that the log does not");
            }
            shell.run("sh", "-c", "rm -r data/state && cp -R ahead data/state").ok();
        }
    }

    @Test
    void aTrailWhoseStartKafkaHasDeletedGoesOnFromWhatIsLeft() {
        try (TestNode node = new TestNode("", "--partitions", "1").start();
                Admin admin = TestKafka.admin()) {
            node.client(NS, "a").put(KEY, VALUE);
            node.client(NS, "early").get(KEY);
            assertThat(node.cli(NS).run("readers", "--writer", "a").ok().out()).contains("early");
            node.close();
            Scratch.delete(node.data.resolve("state"));
            await(admin.deleteRecords(
                            Map.of(new TopicPartition(node.topics.access(), 0), RecordsToDelete.beforeOffset(-1)))
                    .all());

            node.start().client(NS, "late").get(KEY);
            assertThat(node.cli(NS).run("readers", "--writer", "a").ok().out())
                    .contains("late")
                    .doesNotContain("early");
        }
    }

    @Test
    void aFoldThatFailedOnceDoesNotWaitOutItsOwnSession() throws Exception {
        try (RegistryStandIn registry = new RegistryStandIn();
                TestNode node = new TestNode(
                                "kafka: {main.consumer.session.timeout.ms: '600000'}",
                                "--schema-registry",
                                registry.url().toString())
                        .start();
                Producer<byte[], byte[]> producer = TestKafka.rawProducer(Map.of())) {
            node.client(NS, "a").put(KEY, VALUE);
            registry.refuseOneFetch();
            producer.send(new ProducerRecord<>(
                            node.topics.events(), KEY.id().partition(TestNode.PARTITIONS), null, new byte[] {
                                0, 0, 0, 0, 9
                            }))
                    .get();

            Awaitility.await()
                    .until(() -> node.http().metric("cacheledger_dead_letters_total") == 1
                            && node.node().isReady());
            assertThat(registry.willRefuse()).isFalse();
            assertThat(node.client(NS, "a").get(KEY)).contains(VALUE);
            node.cli(NS).run("verify").ok();
        }
    }

    @Test
    void aRebuildOnOneNodeOfAClusterMakesTheOthersDropTheirState() throws IOException {
        int port = Scratch.port();
        String[] flags = {
            "--advertise",
            "http://127.0.0.1:" + port,
            "--blobs",
            Scratch.folder("blobs").toString()
        };
        try (TestNode node = new TestNode("", flags).on(port).start()) {
            node.client(NS, "a").put(KEY, VALUE);
            String digest = node.cli(NS)
                    .run("verify", "--json")
                    .ok()
                    .json()
                    .get("digest")
                    .asText();
            node.close();
            Tamper.deleteEntry(node.data, node.topics, KEY, TestNode.PARTITIONS);

            TestNode other = new TestNode(node.topics, "", flags);
            assertThat(Program.in(other.data)
                            .run(Program.join(
                                    List.of(Program.CACHELEDGER, "rebuild"),
                                    other.arguments().toArray(String[]::new)))
                            .ok()
                            .out())
                    .contains(digest);
            assertThat(node.start().client(NS, "a").get(KEY)).contains(VALUE);
        }
    }

    private static List<String> answers(TestNode node) {
        return Stream.of("verify", "log", "list", "readers --writer bad")
                .map(command -> node.cli(NS)
                        .run((command + " --json").split(" ", -1))
                        .ok()
                        .out())
                .toList();
    }
}
