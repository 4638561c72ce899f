package dev.cacheledger.acceptance.promises;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Endpoint;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.RandomEvents;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Event;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.producer.LedgerProducer;
import dev.cacheledger.wire.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A data folder that the release wrote, opened by this version, which is killed at each step on the way. */
@Tag("clients")
class UpgradeIT {
    private static final String NS = "builds";
    private static final int FILLER = 3000;

    @Test
    void everyAnswerIsTheSameAndTheChangelogsGoOnlyAtTheEnd() {
        Path data = Scratch.folder("upgrade").resolve("data");
        String kafkaPort = String.valueOf(Scratch.port());
        RandomEvents world = new RandomEvents(7, new Namespace(NS)).withoutLabels();
        Instant then;
        Instant end;
        List<Object> answers;
        try (ServerProcess release = ServerProcess.start(Program.RELEASE, data, "--kafka-port", kafkaPort);
                LedgerProducer producer = LedgerProducer.to("127.0.0.1:" + kafkaPort, Author.of("filler"))
                        .kafka(Map.of("compression.type", "none"))
                        .connect()) {
            append(producer, world);
            then = release.client(NS, "a")
                    .put(Key.of(new Namespace(NS), "small"), new byte[1])
                    .time();
            world.keys.forEach(release.client(NS, "reader")::get);
            IntStream.range(0, FILLER)
                    .mapToObj(i -> producer.insert(Key.of(Namespace.DEFAULT, "k" + i), new byte[100]))
                    .toList()
                    .forEach(CompletableFuture::join);
            append(producer, world);
            Awaitility.await().until(() -> release.http().get("/readyz").status() == 200);
            release.client(NS, "a").put(Key.of(new Namespace(NS), "large"), Scratch.bytes(1, 100_000));
            release.client(NS, "reader").get(Key.of(new Namespace(NS), "large"));
            end = Instant.now();
            answers = answers(release, world, then, end);
            holdTheFoldBack(kafkaPort);
            release.stop().ok();
        }

        try (Program.Running first = serve(data, kafkaPort)) {
            Awaitility.await()
                    .pollInterval(Duration.ofMillis(20))
                    .until(() -> first.errSoFar().contains("upgrading the state"));
        }
        try (Program.Running held = serve(data, kafkaPort)) {
            Awaitility.await().until(() -> held.errSoFar().contains("still catching up with the log: "));
            assertThat(changelogs(data)).hasSize(10);
            assertThat(held.process().isAlive()).isTrue();
        }
        try (Program.Running last = serve(data, kafkaPort);
                Producer<byte[], byte[]> aborting = transactional(kafkaPort)) {
            aborting.initTransactions();
            Awaitility.await()
                    .pollInterval(Duration.ofMillis(5))
                    .until(() -> changelogs(data).size() < 10);
        }
        try (ServerProcess server = ServerProcess.start(data)) {
            assertThat(answers(server, world, then, end)).isEqualTo(answers);
            assertThat(server.client(NS, "a").get(Key.of(new Namespace(NS), "large")))
                    .contains(Scratch.bytes(1, 100_000));
            server.cli(NS).run("verify").ok();
            Awaitility.await().until(() -> changelogs(data).isEmpty());
        }
        assertThat(data.resolve("state").toFile().list())
                .containsOnly(Topics.DEFAULT.eventsGroup(), Topics.DEFAULT.accessGroup());
    }

    /** Leaves a transaction open, which no fold can pass. */
    private static void holdTheFoldBack(String kafkaPort) {
        Producer<byte[], byte[]> producer = transactional(kafkaPort);
        producer.initTransactions();
        producer.beginTransaction();
        var unused = producer.send(new ProducerRecord<>(Topics.DEFAULT.events(), new byte[1]));
        producer.flush();
        producer.close(Duration.ZERO);
    }

    private static Producer<byte[], byte[]> transactional(String kafkaPort) {
        return TestKafka.rawProducer(Map.of(
                "bootstrap.servers",
                "127.0.0.1:" + kafkaPort,
                "transactional.id",
                "held",
                "transaction.timeout.ms",
                600_000));
    }

    private static void append(LedgerProducer producer, RandomEvents world) {
        Stream.generate(world::next)
                .limit(150)
                .forEach(event -> producer.append(new Event(event.eventId(), event.author(), event.change(), null))
                        .join());
    }

    private static List<Object> answers(Endpoint server, RandomEvents world, Instant then, Instant end) {
        LedgerClient client = server.client(NS, "auditor");
        String readers =
                server.cli(NS).run("readers", "--writer", "a", "--json").ok().out();
        assertThat(readers).contains("\"reader\"");
        return List.of(
                client.entries(world.keys, ReadOptions.DEFAULT.withAt(then)),
                client.entries(world.keys, ReadOptions.DEFAULT.withAt(end)),
                world.keys.stream().map(key -> client.history(key).toList()).toList(),
                server.cli(NS).run("log", "--json").ok().out(),
                readers);
    }

    private static Program.Running serve(Path data, String kafkaPort) {
        return Program.in(data.getParent())
                .shortLived()
                .start(
                        Program.CACHELEDGER,
                        "serve",
                        "--data",
                        data.toString(),
                        "--port",
                        "0",
                        "--kafka-port",
                        kafkaPort);
    }

    private static List<String> changelogs(Path data) {
        return Stream.of(data.resolve("kafka").toFile().list())
                .filter(name -> name.endsWith("-changelog-0"))
                .toList();
    }
}
