package dev.cacheledger.acceptance.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.microsoft.playwright.Page;
import com.sun.net.httpserver.HttpServer;
import dev.cacheledger.acceptance.fixture.Chromium;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Grpc;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.api.EventView;
import dev.cacheledger.api.Json;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.proto.reapi.GetActionResultRequest;
import dev.cacheledger.proto.reapi.UpdateActionResultRequest;
import dev.cacheledger.reapi.ActionResult;
import dev.cacheledger.reapi.BlobDigest;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Two nodes of one ledger, each with some of its partitions. */
class ClusterIT {
    private static final Path BLOBS = Scratch.folder("blobs");
    private static final String NS = "builds";
    private static TestNode first;
    private static TestNode second;

    @BeforeAll
    static void start() {
        first = member(null, BLOBS).start();
        second = member(first, BLOBS).start();
        Awaitility.await()
                .atMost(Duration.ofSeconds(90))
                .until(() -> Stream.of(first, second)
                        .allMatch(node -> node.node().isReady()
                                && node.http().bearing(Guarded.token("admin")).metric("cacheledger_partitions_owned")
                                        > 0));
    }

    @AfterAll
    static void stop() {
        Stream.of(second, first).filter(Objects::nonNull).forEach(TestNode::close);
    }

    @Test
    void whatIsWrittenThroughOneNodeIsReadListedAuditedAndWithdrawnThroughTheOther() {
        LedgerClient writer = as(first, "writer");
        LedgerClient admin = as(second, "admin");
        List<Key> keys = IntStream.range(0, 12)
                .mapToObj(i -> writer.key(Map.of("repo", "acme/app", "n", "n" + i)))
                .toList();
        keys.forEach(key ->
                writer.put(key, Scratch.bytes(key.hashCode(), 9000), PutOptions.DEFAULT.withTtl(Duration.ofDays(1))));
        keys.forEach(key -> as(second, "pr").put(key, new byte[1], PutOptions.DEFAULT.withMode(Mode.REPLACE)));
        keys.forEach(key -> writer.redirect(writer.key("to " + key.id()), key));
        assertThat(keys)
                .allSatisfy(key -> assertThat(admin.get(writer.key("to " + key.id())))
                        .contains(Scratch.bytes(key.hashCode(), 9000)));
        ReadOptions now = ReadOptions.DEFAULT.withAt(Instant.now());
        assertThat(admin.entries(keys, now)).isEqualTo(writer.entries(keys, now));
        assertThat(admin.list(Selector.ANY.withParts(Map.of("repo", "acme/app"))))
                .hasSize(12);

        Invalidation bad = Invalidation.of(Selector.ANY.withWriter("writer").withParts(Map.of("repo", "acme/app")));
        assertThat(admin.preview(bad).readers()).hasSize(12);
        admin.invalidate(bad);
        assertThat(keys).allSatisfy(key -> {
            assertThat(writer.get(key)).isEmpty();
            assertThat(writer.history(key).map(EventView::actor)).containsExactly("writer", "pr", "admin");
        });
        for (TestNode node : List.of(first, second)) {
            Cli cli = node.cli(NS).with("CACHELEDGER_TOKEN", Guarded.token("admin"));
            Stream.of("verify", "log", "stats", "conflicts")
                    .forEach(command -> cli.run(command).ok());
            assertThat(cli.run("verify").out()).contains("Content digest: sha256:");
            cli.run("export", node.data.resolve("all.tar").toString()).ok();
        }
    }

    @Test
    void whatGrpcWritesThroughOneNodeItReadsThroughTheOther() {
        byte[] blob = Scratch.bytes(7, 9000);
        byte[] result = ActionResult.newBuilder()
                .setStdoutDigest(Grpc.digestOf(blob))
                .build()
                .toByteArray();
        try (Grpc writer = Grpc.to(first).bearing(Guarded.token("writer"));
                Grpc reader = Grpc.to(second).bearing(Guarded.token("reader"))) {
            writer.write("grpc/uploads/u/blobs/" + Grpc.nameOf(blob), blob);
            for (int i = 0; i < 8; i++) {
                BlobDigest action = Grpc.digestOf(new byte[i]);
                writer.call(
                        "UpdateActionResult",
                        UpdateActionResultRequest.newBuilder()
                                .setInstanceName("grpc")
                                .setActionDigest(action)
                                .setActionResult(ByteString.copyFrom(result))
                                .build()
                                .toByteArray());
                assertThat(reader.call(
                                "GetActionResult",
                                GetActionResultRequest.newBuilder()
                                        .setInstanceName("grpc")
                                        .setActionDigest(action)
                                        .build()
                                        .toByteArray()))
                        .isEqualTo(result);
            }
            assertThat(reader.read("grpc/blobs/" + Grpc.nameOf(blob))).isEqualTo(blob);
        }
    }

    @Test
    void eachStepOfASaveToTheActionsCacheMayComeThroughAnotherNode() {
        String api = "/actions/jobs/_apis/artifactcache/";
        Http one = first.http().bearing(Guarded.token("writer"));
        Http other = second.http().bearing(Guarded.token("writer"));
        for (int i = 0; i < 6; i++) {
            String upload = api + "caches/"
                    + one.post(api + "caches", "{'key':'k-" + i + "','version':'v'}")
                            .at("/cacheId");
            other.with("Content-Range", "bytes 1-1/*").send("PATCH", upload, new byte[] {(byte) i});
            one.with("Content-Range", "bytes 0-0/*").send("PATCH", upload, new byte[] {9});
            assertThat(other.post(upload, "{'size':2}").status()).isEqualTo(204);

            String signed = one.get(api + "cache?keys=k-&version=v").at("/archiveLocation");
            assertThat(second.http()
                            .get(signed.replace(first.url().toString(), ""))
                            .bytes())
                    .containsExactly(9, i);
        }
    }

    @Test
    void bothNodesSignTheSameCheckpointsAndProveWhatEitherFolded() {
        LedgerClient writer =
                first.clientOf("proven").token(Guarded.token("writer")).build();
        for (int i = 0; i < 6; i++) {
            writer.put(writer.key("k" + i), new byte[1]);
            second.cli("proven")
                    .with("CACHELEDGER_TOKEN", Guarded.token("reader"))
                    .run("explain", "k" + i, "--prove")
                    .ok();
            String checkpoint = "/v1/log/" + i % TestNode.PARTITIONS + "/checkpoint";
            assertThat(second.http().get(checkpoint).text())
                    .isEqualTo(first.http().get(checkpoint).text());
        }
    }

    @Test
    void aSessionWorksOnEveryNodeAndACascadeHasTheLatestReadsOfEach() {
        Http admin = first.http().bearing(Guarded.token("admin"));
        String api = "/v1/ns/spread";
        for (int round = 0; round < 3; round++) {
            Http job = second.http()
                    .bearing(first.http()
                            .bearing(Guarded.token("writer"))
                            .post("/v1/sessions", "{'run': 'r" + round + "'}")
                            .at("/token"));
            admin.put(api + "/value?part.key=poison&label.round=" + round, "x");
            job.get(api + "/value?part.key=poison");
            job.put(api + "/value?part.key=tainted", "x");
            Http.Answer done =
                    admin.post(api + "/invalidations", "{'labels': {'round': '" + round + "'}, 'cascade': true}");
            assertThat(done.json().get("runs").findValuesAsText("run")).containsExactly("r" + round);
            assertThat(done.json().get("untraceable")).isEmpty();
            assertThat(job.get(api + "/value?part.key=tainted").status()).isEqualTo(404);
        }
        for (TestNode node : List.of(first, second)) {
            Cli cli = node.cli("spread").with("CACHELEDGER_TOKEN", Guarded.token("admin"));
            assertThat(cli.run("runs").ok().out()).hasLineCount(4);
            assertThat(cli.run("runs", "r1").ok().out()).contains("Hits        1", "1 invalidated", "Writes      1");
            assertThat(cli.run("runs", "r1", "--hits").ok().out()).contains("key=poison");
        }
    }

    @Test
    @Tag("clients")
    void theConsoleOfOneNodeShowsWhatWasWrittenThroughTheOther() {
        LedgerClient writer = as(first, "writer");
        IntStream.range(0, 12).forEach(i -> writer.put(writer.key(Map.of("shown", "yes", "n", "n" + i)), new byte[1]));
        try (Chromium chromium = new Chromium()) {
            Page page = chromium.newTab();
            page.navigate(second.url() + "/#/" + NS + "/search?q=shown%3Dyes");
            page.getByLabel("Token").fill(Guarded.token("admin"));
            page.keyboard().press("Enter");
            page.locator("tbody tr").nth(11).waitFor();
            assertThat(page.locator("tbody tr").allInnerTexts()).hasSize(12).allMatch(row -> row.contains("writer"));
        }
    }

    @Test
    void aWaiterOnOneNodeIsWokenByAValueThatLandsThroughTheOther() {
        for (int i = 0; i < 6; i++) {
            Key key = Key.of(new Namespace(NS), "leased" + i);
            try (Turn holder = as(first, "writer").lease(key, LeaseOptions.DEFAULT.withTtl(Duration.ofHours(1)))) {
                CompletableFuture<Outcome> waiter = CompletableFuture.supplyAsync(() -> as(second, "admin")
                        .lease(key, LeaseOptions.DEFAULT.withWait(Duration.ofSeconds(50)))
                        .outcome());
                Awaitility.await()
                        .until(() ->
                                second.http().bearing(Guarded.token("admin")).metric("cacheledger_lease_waiters") == 1);
                as(first, "writer").put(key, new byte[1], PutOptions.DEFAULT.withLease(holder.token()));
                assertThat(waiter).succeedsWithin(Duration.ofSeconds(10)).isEqualTo(Outcome.PRESENT);
            }
        }
    }

    @Test
    void onlyNodesMayPutQueriesToANode() {
        Http admin = first.http().bearing(Guarded.token("admin"));
        String query = "{'partition':0,'offset':-1,'type':'ReadCursor','query':{}}";
        assertThat(admin.post("/internal/v1/query", query).status()).isEqualTo(403);
        assertThat(admin.with("X-Ledger-Node", Instant.now().getEpochSecond() + "." + "0".repeat(64))
                        .post("/internal/v1/query", query)
                        .status())
                .isEqualTo(403);
    }

    @Test
    void aNodeThatCouldNotServeTheOthersIsRefused() {
        assertThatThrownBy(member(first, Scratch.folder("other"))::start)
                .hasMessageContaining("the same s3 settings or the same --blobs folder");
        assertThatThrownBy(new TestNode(first.topics, "")::start).hasMessageContaining("each needs --advertise");
    }

    @Test
    void aChangedPartitionCountAndAForeignRegistryAreRefusedWithTheRemedy() throws Exception {
        TestNode own = new TestNode("").start();
        own.client(NS, "a").put(Key.of(new Namespace(NS), "k"), new byte[1]);
        own.close();
        HttpServer registry = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        registry.createContext("/", exchange -> {
            byte[] answer = Json.write(Map.of("id", 77, "schema", "\"string\""));
            exchange.sendResponseHeaders(200, answer.length);
            exchange.getResponseBody().write(answer);
            exchange.close();
        });
        registry.start();
        try (Admin admin = TestKafka.admin()) {
            assertThatThrownBy(new TestNode(
                            own.topics,
                            "",
                            "--schema-registry",
                            "http://127.0.0.1:" + registry.getAddress().getPort())::start)
                    .hasMessageContainingAll("schema id 1", "the registry that it was written with");
            admin.createPartitions(Map.of(own.topics.events(), NewPartitions.increaseTo(4)))
                    .all()
                    .get();
            Awaitility.await()
                    .pollInSameThread()
                    .untilAsserted(() -> assertThatThrownBy(new TestNode(own.topics, "", "--partitions", "4")::start)
                            .hasMessageContainingAll("one was changed", "import an export"));
        } finally {
            registry.stop(0);
        }
    }

    private static TestNode member(TestNode of, Path blobs) {
        int port = Scratch.port();
        String[] flags = {"--advertise", "http://127.0.0.1:" + port, "--blobs", blobs.toString()};
        return (of == null ? new TestNode(Guarded.CONFIG, flags) : new TestNode(of.topics, Guarded.CONFIG, flags))
                .on(port);
    }

    private static LedgerClient as(TestNode node, String name) {
        return node.clientOf(NS).token(Guarded.token(name)).build();
    }
}
