package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.api.Headers;
import dev.cacheledger.api.Json;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GoProtocolIT extends NodeTest {
    private final Path folder = Scratch.folder("go");

    @Test
    void bodiesOfAnySizeComeBackThroughAnotherFolder() throws IOException {
        List<byte[]> bodies = List.of(new byte[0], new byte[1], Scratch.bytes(1, 3_000_001));
        talk(
                cli,
                folder,
                IntStream.range(0, 3).mapToObj(i -> put(i, bodies.get(i))).collect(Collectors.joining()));
        for (int i = 0; i < 3; i++) {
            JsonNode hit = talk(cli, Scratch.folder("go"), get(i)).get(1);
            assertThat(Path.of(hit.get("DiskPath").asText())).isAbsolute().hasBinaryContent(bodies.get(i));
            assertThat(hit.get("OutputID").binaryValue())
                    .isEqualTo(Digest.of(bodies.get(i)).bytes());
        }
    }

    @Test
    void theFolderServesNobodyElseWhatAScopeStored() {
        Cli guarded = Guarded.node().cli(ns);
        Cli pullRequest = guarded.with("CACHELEDGER_TOKEN", Guarded.token("pr"));
        talk(pullRequest, folder, put(1, new byte[1]));
        assertThat(Stream.of(guarded.with("CACHELEDGER_TOKEN", Guarded.token("writer")), pullRequest)
                        .map(who -> talk(who, folder, get(1)).get(1).has("Miss")))
                .containsExactly(true, false);
    }

    @Test
    void aDownloadThatDoesNotMatchItsDigestIsAMiss() throws IOException {
        HttpServer liar = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        liar.createContext("/", exchange -> {
            exchange.getResponseHeaders()
                    .add(Headers.DIGEST, Digest.of(new byte[] {1}).toString());
            exchange.sendResponseHeaders(200, 1);
            exchange.getResponseBody().write(2);
            exchange.close();
        });
        liar.start();
        try {
            assertThat(talk(
                                    cli.with(
                                            "CACHELEDGER_URL",
                                            "http://127.0.0.1:"
                                                    + liar.getAddress().getPort()),
                                    folder,
                                    get(1))
                            .get(1)
                            .get("Miss")
                            .asBoolean())
                    .isTrue();
            assertThat(Scratch.files(folder)).isEmpty();
        } finally {
            liar.stop(0);
        }
    }

    @Test
    void theFolderIsCutDownToItsBoundButKeepsWhatThisBuildUsed() throws IOException {
        talk(cli, folder, put(1, Scratch.bytes(1, 3_000_000)) + put(2, Scratch.bytes(2, 3_000_000)));
        assertThat(Scratch.files(folder.resolve("outputs")))
                .as("over the bound, and all in use")
                .hasSize(2);
        for (Path file : Scratch.files(folder)) {
            Files.setLastModifiedTime(file, FileTime.fromMillis(0));
        }
        talk(cli, folder, get(1) + put(3, new byte[1]));
        assertThat(Scratch.files(folder.resolve("outputs")))
                .map(file -> file.getFileName().toString())
                .containsExactlyInAnyOrder(
                        Digest.of(Scratch.bytes(1, 3_000_000)).hex(),
                        Digest.of(new byte[1]).hex());
    }

    @ParameterizedTest
    @ValueSource(strings = {"hello", "{\"Command\":\"get\",\"ActionID\":\"../..\"}", "{\"Command\":\"put\""})
    void whatGoWouldNotSendIsABadUsage(String input) {
        assertThat(cli.typing(input)
                        .run("gocacheprog", "--dir", folder.toString())
                        .exiting(2)
                        .err())
                .doesNotContain("Exception");
    }

    private static List<JsonNode> talk(Cli cli, Path dir, String requests) {
        return cli.typing(requests + "{\"ID\":99,\"Command\":\"close\"}\n\n")
                .run("gocacheprog", "--dir", dir.toString(), "--max-size", "4MiB")
                .ok()
                .out()
                .lines()
                .map(line -> Uncheck.get(() -> Json.MAPPER.readTree(line)))
                .toList();
    }

    private static String get(int action) {
        return "{\"ID\":1,\"Command\":\"get\",\"ActionID\":\"" + base64(Scratch.bytes(action, 32)) + "\"}\n\n";
    }

    private static String put(int action, byte[] body) {
        return "{\"ID\":2,\"Command\":\"put\",\"ActionID\":\"" + base64(Scratch.bytes(action, 32))
                + "\",\"OutputID\":\"" + base64(Digest.of(body).bytes())
                + (body.length == 0 ? "\"}\n\n" : "\",\"BodySize\":" + body.length + "}\n\n\"" + base64(body) + "\"\n");
    }

    private static String base64(byte[] bytes) {
        return Base64.getEncoder().encodeToString(bytes);
    }
}
