package dev.cacheledger.acceptance.forgetting;

import static dev.cacheledger.acceptance.fixture.NodeTest.utf8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.EventView;
import dev.cacheledger.blob.S3Proxy;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.wire.ArchiveFiles;
import dev.cacheledger.wire.ArchivedEvent;
import dev.cacheledger.wire.EventFiles;
import dev.cacheledger.wire.Topics;
import dev.cacheledger.wire.Undecodable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.config.ConfigResource;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

class ForgettingIT {
    private static final String NS = "builds";
    private static final String KEEP = "history: {keep: 3s, archive: archive}";

    @Test
    void whatNobodyUsesGoesToTheArchiveAndTheRestSurvivesWhole() throws Exception {
        try (TestNode node = new TestNode("").start()) {
            LedgerClient client = node.clientOf(NS).writer("ci").run("7").build();
            Instant then = NodeTest.after(Stream.of("hot", "cold", "reviewed", "withdrawn")
                    .map(key -> client.put(client.key(key), utf8(key)).time())
                    .toList()
                    .get(3));
            client.put(client.key("large"), Scratch.bytes(1, 10_000));
            client.redirect(client.key("alias"), client.key("large"));
            client.review(client.key("reviewed"), null, "fine");
            client.invalidate(Invalidation.of(Selector.ANY.withParts(Map.of("key", "withdrawn"))));
            List<Key> kept = Stream.of("hot", "reviewed", "alias", "large")
                    .map(client::key)
                    .toList();
            List<EntryView> before = client.entries(kept, ReadOptions.DEFAULT);
            assertThat(node.cli(NS).run("du").ok().out()).contains("with no budget", "No history has been forgotten");
            assertThat(node.cli(NS).run("log", "--archive").exiting(2).err()).contains("history.archive");
            String witness = node.data.resolve("witness").toString();
            node.cli(NS).run("witness", "--state", witness).ok();

            node.close();
            node.configure(KEEP);
            node.start();
            Swept.awaitDropped(
                    client,
                    () -> Stream.of("hot", "alias")
                            .forEach(key ->
                                    assertThat(client.get(client.key(key))).isPresent()),
                    "cold",
                    "withdrawn");
            assertThat(client.entries(kept, ReadOptions.DEFAULT)).isEqualTo(before);

            // From here on nothing more is old enough, and the horizon stays.
            node.close();
            node.configure(KEEP.replace("3s", "1h"));
            node.start();
            Awaitility.await()
                    .until(() ->
                            !Swept.logStarts(node.topics, TestNode.PARTITIONS).contains(0L));
            node.close();
            Scratch.delete(node.data.resolve("state"));
            node.start();
            assertThat(client.entries(kept, ReadOptions.DEFAULT)).isEqualTo(before);

            Cli cli = node.cli(NS);
            String horizon = cli.run("du", "--json").ok().json().get("horizon").asText();
            Http.Answer past = node.http().get("/v1/ns/builds/value?part.key=hot&at=" + then);
            assertThat(past.status()).isEqualTo(410);
            assertThat(past.at("/detail")).contains(horizon);
            assertThat(cli.run("get", "hot", "--at", horizon).ok().out()).isEqualTo("hot");
            assertThat(cli.run("history", "hot").ok().err()).contains("before the horizon");
            assertThat(cli.run("log", "--archive", "--part", "key=cold").ok().out())
                    .contains("insert", "stored")
                    .doesNotContain("hot");
            assertThat(cli.run("log", "--archive", "--json").ok().out().lines()).hasSize(8);
            assertThat(Swept.archived(node.data.resolve("archive")))
                    .extracting(record -> record.get("actor").toString())
                    .containsOnly("ci");
            assertThat(client.put(client.key("cold"), utf8("anew")).outcome()).isEqualTo(Outcome.STORED);
            Stream.of("hot", "alias")
                    .forEach(
                            key -> cli.run("explain", key, "--witness", witness).ok());
            cli.run("witness", "--state", witness).ok();
            checkThatVerifyFindsAnEditInTheArchive(node);
            checkThatVerifyNoticesAShorterArchive(node);

            try (TestNode copy = imported(cli)) {
                copy.cli(NS).run("witness", "--state", witness).exiting(1);
                assertThat(copy.client(NS, "a").entries(kept, ReadOptions.DEFAULT))
                        .isEqualTo(before);
                assertThat(copy.contentDigest(NS)).isEqualTo(node.contentDigest(NS));
                assertThat(copy.cli(NS)
                                .run("get", "hot", "--at", then.toString())
                                .exiting(3)
                                .err())
                        .contains(horizon);
            }
            assertThat(cli.run("export", node.data.resolve("no.tar").toString(), "--until", then.toString())
                            .exiting(3)
                            .err())
                    .contains(horizon);
            try (TestNode replayed = imported(cli, "--archive")) {
                Cli whole = replayed.cli(NS);
                assertThat(Stream.of("cold", "withdrawn")
                                .map(key -> whole.run("get", key, "--at", then.toString())
                                        .out()))
                        .containsExactly("cold", "withdrawn");
                assertThat(Stream.of("cold", "withdrawn")
                                .map(key -> whole.run("get", key).out()))
                        .containsExactly("anew", "");
            }
            Files.delete(Swept.files(node.data.resolve("archive"), ".avro").stream()
                    .filter(file -> file.toString().contains("000000001-"))
                    .findFirst()
                    .orElseThrow());
            assertThat(cli.run("export", node.data.resolve("no.tar").toString(), "--archive")
                            .exiting(3)
                            .err())
                    .contains("the archive lacks event 1");
        }
    }

    @Test
    void aDamagedSnapshotIsNamedReplacedAndNeverServed() throws Exception {
        try (TestNode node = new TestNode("history: {keep: 1h}", "--partitions", "1").start()) {
            LedgerClient client = node.client(NS, "ci");
            client.put(client.key("k"), Scratch.bytes(1, 2000));
            client.purge(Invalidation.of(Selector.ANY.withWriter("nobody")));
            Awaitility.await().until(() -> Swept.logStarts(node.topics, 1).get(0) > 0);
            String damaged = damageSnapshot(node);
            assertThat(node.cli(NS).run("verify").exiting(1).out()).contains(damaged + " is damaged");
            Awaitility.await().until(() -> node.cli(NS).run("verify").code() == 0);
            String digest =
                    node.cli(NS).run("verify", "--json").json().get("digest").asText();

            node.close();
            String[] rebuild = Program.join(
                    List.of(Program.CACHELEDGER, "rebuild"), node.arguments().toArray(String[]::new));
            assertThat(Program.in(node.data).shortLived().run(rebuild).ok().out())
                    .contains(digest);
            damaged = damageSnapshot(node);
            assertThat(Program.in(node.data)
                            .shortLived()
                            .run(rebuild)
                            .exiting(3)
                            .err())
                    .contains("left as it is", damaged);

            Scratch.delete(node.data.resolve("state"));
            node.launch();
            assertThat(node.node().stopped().get(1, TimeUnit.MINUTES)).contains(damaged + " is damaged");
            assertThat(node.http().get("/v1/ns/builds/value?part.key=k").status())
                    .isEqualTo(503);
        }
    }

    @Test
    void aNodeThatWasAwayPastTheHorizonRecoversFromTheBucket() throws IOException {
        try (S3Proxy s3 = S3Proxy.inMemory(Scratch.folder("s3"))) {
            String yaml =
                    "history: {keep: 2s, archive: 's3://%s/sealed'}%ns3: {bucket: %s, endpoint: '%s', accessKey: %s, secretKey: %s}"
                            .formatted(
                                    S3Proxy.BUCKET,
                                    S3Proxy.BUCKET,
                                    s3.endpoint(),
                                    S3Proxy.KEYS.accessKey(),
                                    S3Proxy.KEYS.secretKey());
            Topics topics = new Topics(TestNode.newNamespace());
            try (TestNode stays = clustered(topics, yaml).start();
                    TestNode away = clustered(topics, yaml).start()) {
                LedgerClient client = stays.client(NS, "bad");
                List<Key> keys = IntStream.range(0, 12)
                        .mapToObj(i -> client.key("k" + i))
                        .toList();
                for (Key key : keys) {
                    client.put(key, utf8("bad"));
                    client.review(key, null, null);
                }
                Awaitility.await().until(() -> away.node().isReady() && Swept.horizon(away) != null);
                away.close();

                client.invalidate(Invalidation.of(Selector.ANY.withWriter("bad")));
                stays.client(NS, "good").put(keys.get(0), utf8("good"));
                client.review(keys.get(0), null, null);
                Swept.awaitDropped(
                        client,
                        () -> {},
                        keys.stream().skip(1).map(key -> key.parts().get("key")).toArray(String[]::new));
                away.start();
                stays.close();

                Awaitility.await().until(away.node()::isReady);
                assertThat(keys.stream().map(away.client(NS, "a")::get).flatMap(Optional::stream))
                        .containsExactly(utf8("good"));
                away.cli(NS).run("verify").ok();
                assertThat(away.cli(NS)
                                .run("log", "--archive", "--writer", "bad", "--json")
                                .ok()
                                .out()
                                .lines())
                        .hasSize(26);
                assertThat(away.cli(NS)
                                .run("du", "--json")
                                .ok()
                                .json()
                                .get("snapshots")
                                .asLong())
                        .isPositive();
                assertThat(Swept.files(away.data, ".snapshot")).isEmpty();
            }
        }
    }

    @Test
    void readsCountAsUnknownOnceForgettingHasBeenOffAndAnImportThatIsSweptFails() throws IOException {
        try (TestNode node = new TestNode("history: {keep: 4s}", "--partitions", "1").start()) {
            LedgerClient client = node.client(NS, "ci");
            client.put(client.key("first"), utf8("v"));
            Swept.awaitDropped(client, () -> {}, "first");
            byte[] file = EventFiles.write(List.of(new Event(
                    "e",
                    Author.of("ci"),
                    new Insert(client.key("imported"), Content.inline(utf8("v")), Terms.DEFAULT),
                    Instant.EPOCH)));
            assertThat(node.http().send("POST", "/v1/admin/import/events", file).at("/detail"))
                    .contains("began to forget");

            node.close();
            node.configure("");
            node.start();
            Instant written = client.put(client.key("read"), utf8("v")).time();
            Awaitility.await()
                    .until(() -> client.get(client.key("read")).isPresent()
                            && Instant.now().isAfter(written.plusSeconds(6)));
            node.close();
            node.configure("history: {keep: 4s}");
            node.start();
            Instant back = Instant.now();
            Swept.awaitDropped(client, () -> {}, "read");
            assertThat(Swept.horizon(node))
                    .as("the horizon by which it was dropped")
                    .isAfter(back.minusSeconds(2));
        }
    }

    @Test
    void aBudgetsEvictionsAreRecordedWithoutALookup() {
        try (TestNode node = new TestNode("evictionGrace: 1s", "--max-size", "25000").start()) {
            LedgerClient client = node.client(NS, "ci");
            String output = Digest.of(Scratch.bytes(9, 10_000)).hex();
            node.http().put("/bazel/builds/cas/" + output, Scratch.bytes(9, 10_000));
            node.http().put("/bazel/builds/ac/" + output, "{\"a\":{\"csig\":\"" + output + "\"}}");
            IntStream.range(0, 3).forEach(i -> client.put(client.key("k" + i), Scratch.bytes(i, 10_000)));
            Awaitility.await()
                    .untilAsserted(() -> assertThat(new AuditClient(client)
                                    .events(Selector.ANY, null)
                                    .events())
                            .filteredOn(event -> event.type().equals("evict"))
                            .hasSize(2));
            assertThat(client.history(client.key("k0")).map(EventView::type)).containsExactly("insert", "evict");
        }
    }

    @Test
    void kafkaIsToldTheSizesOfTheTrailAndOfTheDeadLetters() {
        try (TestNode node = new TestNode("history: {keep: 1d}\naccessTrail: {maxSize: 90MiB}").start();
                Admin admin = TestKafka.admin()) {
            Awaitility.await()
                    .untilAsserted(() -> assertThat(Stream.of(node.topics.access(), node.topics.deadLetters())
                                    .map(topic -> new ConfigResource(ConfigResource.Type.TOPIC, topic))
                                    .map(topic -> TestKafka.await(admin.describeConfigs(List.of(topic))
                                                    .all())
                                            .get(topic)
                                            .get("retention.bytes")
                                            .value()))
                            .containsExactly(String.valueOf(10 << 20), String.valueOf(8 << 20)));
        }
    }

    @Test
    void usageShowsACallerOnlyTheNamespacesThatItMayRead() {
        String yaml = "anonymous: {open: write}\ntokens: [{name: root, sha256: %s, grants: {'*': admin}}]"
                .formatted(Digest.of(utf8("root")).hex());
        try (TestNode node = new TestNode(yaml).start()) {
            Http root = node.http().bearing("root");
            root.put("/v1/ns/secret/value?part.key=k", new byte[5000]);
            root.put("/v1/ns/open/value?part.key=k&part.tool=a%22b", new byte[100]);
            root.put("/v1/ns/open/value?part.key=l&part.tool=a%22b", new byte[6000]);

            assertThat(root.get("/v1/usage").json().get("namespaces").findValuesAsText("name"))
                    .containsExactly("open", "secret");
            JsonNode usage = node.http().get("/v1/usage").json();
            assertThat(usage.get("namespaces").toString())
                    .isEqualTo(
                            "[{'name':'open','bytes':6100,'blobs':6000,'entries':2,'tools':[{'tool':'a\\'b','bytes':6100,'entries':2}]}]"
                                    .replace('\'', '"'));
            assertThat(usage.get("blobs").asLong()).isEqualTo(11_000);
            assertThat(usage.get("log").asLong()).isGreaterThan(100);
            Awaitility.await()
                    .untilAsserted(() -> assertThat(node.http().get("/metrics").text())
                            .contains(
                                    "cacheledger_tool_bytes{namespace=\"open\",tool=\"a\\\"b\"} 6100",
                                    "cacheledger_disk_bytes{kind=\"blobs\"} 11000")
                            .doesNotContain("secret"));
        }
    }

    private static TestNode clustered(Topics topics, String yaml) {
        int port = Scratch.port();
        return new TestNode(topics, yaml, "--advertise", "http://127.0.0.1:" + port).on(port);
    }

    private static TestNode imported(Cli from, String... flags) {
        String file = Scratch.folder("export").resolve("export.tar").toString();
        from.run(Program.join(List.of("export", file), flags)).ok();
        TestNode node = new TestNode("", "--partitions", "2").start();
        node.cli(NS).run("import", file).ok();
        return node;
    }

    /** Flips one bit of a value that does not compress, which only the checksum can tell. Returns the file's name. */
    private static String damageSnapshot(TestNode node) throws IOException {
        Path file = Swept.files(node.data, ".snapshot").get(0);
        byte[] bytes = Files.readAllBytes(file);
        bytes[bytes.length / 2] ^= 1;
        return Files.write(file, bytes).toString();
    }

    private static void checkThatVerifyFindsAnEditInTheArchive(TestNode node) throws IOException {
        Path file = Swept.files(node.data.resolve("archive"), ".avro").get(0);
        byte[] sound = Files.readAllBytes(file);
        try {
            List<ArchivedEvent> events = ArchiveFiles.read(sound);
            ArchivedEvent first = events.get(0);
            Event blamed = new Event(
                    first.event().eventId(), Author.of("another"), first.event().change(), first.time());
            for (List<ArchivedEvent> start : List.of(
                    List.<ArchivedEvent>of(),
                    List.of(new ArchivedEvent(first.sequence(), blamed, first.outcome(), first.first())))) {
                ArchiveFiles.write(
                        Stream.concat(start.stream(), events.stream().skip(1)).toList(), Files.newOutputStream(file));
                assertThat(node.cli(NS).run("verify").exiting(1).out())
                        .contains(file + ", or one before it, is not what the Merkle tree says");
            }
        } catch (Undecodable e) {
            throw new AssertionError(e);
        }
        Files.write(file, sound);
    }

    /** Takes the last event from a partition that has several, and names its file to match. */
    private static void checkThatVerifyNoticesAShorterArchive(TestNode node) throws Exception {
        ToLongFunction<Path> lastOf =
                file -> Long.parseLong(file.getFileName().toString().split("-", -1)[1]);
        Path newest =
                Collections.max(Swept.files(node.data.resolve("archive"), ".avro"), Comparator.comparingLong(lastOf));
        long last = lastOf.applyAsLong(newest);
        byte[] sound = Files.readAllBytes(newest);
        List<ArchivedEvent> rest = ArchiveFiles.read(sound).stream()
                .filter(event -> event.sequence() < last)
                .toList();
        String[] name = newest.getFileName().toString().split("-", -1);
        name[1] = String.format("%0" + name[1].length() + "d", last - 1);
        Path shorter = newest.resolveSibling(String.join("-", name));
        Files.delete(newest);
        if (!rest.isEmpty()) {
            ArchiveFiles.write(rest, Files.newOutputStream(shorter));
        }
        assertThat(node.cli(NS).run("verify").exiting(1).out())
                .contains("the archive lacks events " + last + " to " + last);
        Files.deleteIfExists(shorter);
        Files.write(newest, sound);
    }
}
