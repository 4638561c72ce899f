package dev.cacheledger.acceptance.proofs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.Json;
import dev.cacheledger.cli.proofs.WinnerProof;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.model.Digest;
import dev.cacheledger.node.CannotStart;
import dev.cacheledger.trust.LogKey;
import dev.cacheledger.trust.LogSigner;
import dev.cacheledger.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProofsIT {
    private final String ns = TestNode.newNamespace();
    private final TestNode node = Guarded.node();
    private final Http nobody = node.http();
    private final Path state = Scratch.folder("witness").resolve("state");

    @Test
    @Tag("clients")
    void goAcceptsTheCheckpointsAndBothKindsOfProofAndRejectsAlteredOnes() throws IOException {
        LedgerClient writer = node.clientOf(ns).token(Guarded.token("writer")).build();
        String key = nobody.get("/v1/log/key").text().strip();
        Map<Integer, JsonNode> earlier = new HashMap<>();
        List<ObjectNode> sound = new ArrayList<>();
        for (int i = 0; i < 100; i++) {
            writer.put(writer.key("k" + i), new byte[i]);
            ObjectNode proof = (ObjectNode) as("reader")
                    .get("/v1/ns/" + ns + "/proof?part.key=k" + i / 2)
                    .json();
            sound.add(proof.put("key", key));
            int partition = proof.get("partition").asInt();
            String now = proof.get("checkpoint").asText();
            String then = earlier.computeIfAbsent(partition, unused -> proof)
                    .get("checkpoint")
                    .asText();
            if (!then.equals(now)) {
                sound.add(((ObjectNode) nobody.get("/v1/log/" + partition + "/consistency?from=" + sizeOf(then) + "&to="
                                        + sizeOf(now))
                                .json())
                        .put("key", key)
                        .put("older", then)
                        .put("checkpoint", now));
            }
        }
        List<ObjectNode> altered = new ArrayList<>();
        for (ObjectNode one : sound) {
            String checkpoint = one.get("checkpoint").asText();
            altered.add(one.deepCopy()
                    .put(
                            "checkpoint",
                            checkpoint.replace(
                                    "\n" + sizeOf(checkpoint) + "\n", "\n" + (sizeOf(checkpoint) + 1) + "\n")));
            ObjectNode other = one.deepCopy();
            altered.add(one.has("leaf") ? other.put("leaf", new byte[1]) : other);
            if (!one.has("leaf")) {
                other.withArray("proof").set(0, Base64.getEncoder().encodeToString(new byte[32]));
            }
        }

        Path cases = Files.write(
                state.resolveSibling("cases"),
                Stream.concat(sound.stream(), altered.stream())
                        .map(JsonNode::toString)
                        .toList());
        String go = Program.CHECKOUT
                .resolve(".ci/tools/trixie/usr/lib/go-1.24")
                .toRealPath()
                .toString();
        List<String> verdicts = new Program(
                        Path.of("src/test/resources/verifier"),
                        Map.of(
                                "GOROOT",
                                go,
                                "GO111MODULE",
                                "off",
                                "GOPATH",
                                "/usr/share/gocode",
                                "CGO_ENABLED",
                                "0",
                                "HOME",
                                Path.of("target/go").toAbsolutePath().toString()))
                .run("sh", "-c", "$GOROOT/bin/go run -gcflags='all=-N -l' main.go <" + cases.toAbsolutePath())
                .ok()
                .out()
                .lines()
                .toList();
        assertThat(sound).hasSizeGreaterThan(150);
        assertThat(verdicts.subList(0, sound.size())).containsOnly("true");
        assertThat(verdicts.subList(sound.size(), verdicts.size()))
                .hasSameSizeAs(altered)
                .containsOnly("false");
    }

    @Test
    void aProofNeedsTheRightToReadAndHoldsNoValue() throws IOException {
        String value = "/v1/ns/" + ns + "/value?part.key=k";
        as("pr").put(value, "a secret");
        assertThat(Stream.of(nobody, as("stranger"), as("reader"), as("pr"))
                        .map(who -> who.get(value.replace("value", "proof")).status()))
                .containsExactly(401, 403, 404, 200);

        JsonNode proof = as("pr").get(value.replace("value", "proof")).json();
        assertThat(proof.get("leaf").binaryValue())
                .asString(UTF_8)
                .contains("digest=" + Digest.of("a secret".getBytes(UTF_8)), "actor=pr")
                .doesNotContain("secret");
        assertThat(sizeOf(nobody.get("/v1/log/" + proof.get("partition") + "/checkpoint")
                        .text()))
                .isGreaterThan(proof.get("index").asLong());
        assertThat(Stream.of(
                                "99/checkpoint",
                                "0/consistency?from=2&to=1",
                                "0/consistency?from=1&to=999999999",
                                "0/consistency")
                        .map(path -> nobody.get("/v1/log/" + path).status()))
                .containsExactly(404, 400, 400, 400);
    }

    @Test
    void explainChecksTheProofAgainstAWitness() throws IOException {
        Cli cli = node.cli(ns).with("CACHELEDGER_TOKEN", Guarded.token("writer"));
        node.cli(ns).run("witness", "--state", state.toString()).ok();
        cli.run("put", "k", "--value", "x").ok();
        assertThat(cli.run("explain", "k", "--prove").ok().out()).contains("Proven: its insert is event ");
        assertThat(cli.run("explain", "k", "--witness", state.toString()).ok().out())
                .contains("in the log that was witnessed");

        Files.delete(state);
        TestNode.shared().cli(ns).run("witness", "--state", state.toString()).ok();
        assertThat(cli.run("explain", "k", "--witness", state.toString())
                        .exiting(1)
                        .out())
                .contains("Not proven: the checkpoint is not signed by the log's key");
        assertThat(cli.run("witness", "--state", state.toString()).exiting(1).err())
                .contains("another key", "an import makes a new log");
    }

    @Test
    void aProofOfAnotherInsertIsNotAccepted() {
        LedgerClient writer = node.clientOf(ns).token(Guarded.token("writer")).build();
        Stream.of("a", "b").forEach(name -> writer.put(writer.key(name), name.getBytes(UTF_8)));
        EntryView a = writer.entry(writer.key("a"), ReadOptions.DEFAULT);
        ClaimView ofB = writer.entry(writer.key("b"), ReadOptions.DEFAULT).winner();
        BiFunction<String, ClaimView, String> problem =
                (asked, winner) -> WinnerProof.check(writer, writer.key(asked), a, winner, ReadOptions.DEFAULT, null)
                        .problem();
        Function<Map<String, Object>, ClaimView> altered = fields -> Json.MAPPER.convertValue(
                Json.MAPPER.<ObjectNode>valueToTree(a.winner()).setAll(Json.MAPPER.<ObjectNode>valueToTree(fields)),
                ClaimView.class);

        assertThat(problem.apply("a", altered.apply(Map.of()))).isNull();
        assertThat(Stream.of(
                        problem.apply("a", ofB),
                        problem.apply("b", a.winner()),
                        problem.apply("a", altered.apply(Map.of("scope", "pr"))),
                        problem.apply("a", altered.apply(Map.of("labels", Map.of("ref", "main")))),
                        problem.apply("a", altered.apply(Map.of("verified", List.of("run"))))))
                .containsOnly("the leaf is not this winner's insert");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{}", "null", "{\"key\":\"k\",\"checkpoints\":[\"x\"]}"})
    void aDamagedStateIsAnErrorAndIsKept(String text) throws IOException {
        Files.writeString(state, text);
        node.cli(ns).run("witness", "--state", state.toString()).exiting(2);
        assertThat(state).hasContent(text);
    }

    @Test
    void aConfiguredKeyIsUsedAndEveryNodeMustHaveIt() throws IOException {
        Path folder = Scratch.folder("keys");
        Path key = Files.writeString(folder.resolve("key.pem"), LogSigner.pemOf(new byte[32]));
        Topics topics = new Topics(TestNode.newNamespace());
        Function<String, TestNode> member = yaml -> {
            int port = Scratch.port();
            return new TestNode(topics, yaml, "--blobs", folder.toString(), "--advertise", "http://127.0.0.1:" + port)
                    .on(port);
        };
        try (TestNode first = member.apply("logKey: " + key);
                TestNode second = member.apply("")) {
            first.launch();
            assertThat(LogKey.parse("key", first.http().get("/v1/log/key").text())
                            .key())
                    .isEqualTo(new LogSigner("any", new byte[32]).key().key());
            assertThatThrownBy(second::launch).isInstanceOf(CannotStart.class).hasMessageContaining("the same logKey");
        }
    }

    private Http as(String name) {
        return nobody.bearing(Guarded.token(name));
    }

    private static long sizeOf(String checkpoint) {
        return Long.parseLong(checkpoint.lines().toList().get(1));
    }
}
