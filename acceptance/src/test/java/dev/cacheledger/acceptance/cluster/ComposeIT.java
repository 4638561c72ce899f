package dev.cacheledger.acceptance.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.RegistryStandIn;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.blob.S3Proxy;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.io.StringReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The nodes and the S3 server of docker-compose.yml as plain processes. Only hosts, ports and paths are changed. */
class ComposeIT {
    private static final Path EXAMPLE = Program.CHECKOUT.resolve("examples/compose");

    private final Path folder = Scratch.folder("compose");
    private final List<Program.Running> nodes = new ArrayList<>();

    @AfterEach
    void stopNodes() {
        nodes.forEach(Program.Running::close);
    }

    @Test
    void aLargeValueWrittenThroughOneNodeIsReadThroughTheOther() throws IOException {
        Path bucket = Files.createDirectories(folder.resolve("s3/cacheledger"));
        Properties settings = new Properties();
        settings.load(new StringReader(Files.readString(EXAMPLE.resolve("s3proxy.properties"))));
        settings.setProperty("jclouds.filesystem.basedir", bucket.getParent().toString());
        try (S3Proxy s3 = new S3Proxy(folder, settings);
                RegistryStandIn registry = new RegistryStandIn()) {
            Path config = Files.writeString(
                    folder.resolve("ledger.yaml"),
                    swap(Files.readString(EXAMPLE.resolve("ledger.yaml")), "http://s3:9000", s3.endpoint()));
            Http first = start("node1", config, registry);
            Http second = start("node2", config, registry);
            awaitReady(first);
            awaitReady(second);

            String path = "/v1/ns/builds/value?part.key=large";
            byte[] value = Scratch.bytes(1, 20_000_000);
            assertThat(first.put(path, "no token").status()).isEqualTo(401);
            // The second node's arrival may still be moving partitions.
            Awaitility.await()
                    .atMost(Duration.ofMinutes(1))
                    .untilAsserted(() -> assertThat(first.bearing("public-sample-ci")
                                    .put(path, value)
                                    .status())
                            .isEqualTo(200));
            assertThat(second.get(path).status()).isEqualTo(401);
            Http.Answer read = Awaitility.await()
                    .atMost(Duration.ofMinutes(1))
                    .until(() -> second.bearing("public-sample-operator").get(path), answer -> answer.status() != 503);
            assertThat(read.status()).isEqualTo(200);
            assertThat(Digest.of(read.bytes())).isEqualTo(Digest.of(value));
            assertThat(Scratch.files(bucket.resolve("blobs"))).hasSize(1);
            assertThat(registry.subjects()).contains("compose.events-value");
        }
    }

    @Test
    void everyPublishedPortIsOnLoopback() throws IOException {
        assertThat(compose().findValues("ports").stream()
                        .flatMap(JsonNode::valueStream)
                        .map(JsonNode::asText))
                .hasSize(2)
                .allMatch(port -> port.startsWith("127.0.0.1:"));
    }

    private Http start(String name, Path config, RegistryStandIn registry) throws IOException {
        int port = freePort();
        URI url = URI.create("http://127.0.0.1:" + port);
        Map<String, Object> swaps = new HashMap<>(Map.of(
                "kafka:9092",
                TestKafka.bootstrapServers(),
                "http://registry:8081",
                registry.url(),
                "0.0.0.0",
                "127.0.0.1",
                "7070",
                port,
                "http://" + name + ":7070",
                url,
                "/data",
                folder.resolve(name),
                "/etc/cacheledger/ledger.yaml",
                config));
        List<String> command = new ArrayList<>(List.of(Program.CACHELEDGER));
        for (String word :
                compose().at("/services/" + name + "/command").asText().split(" ", -1)) {
            command.add(Objects.toString(swaps.remove(word), word));
        }
        assertThat(swaps).as("what the command no longer names").isEmpty();
        assertThat(command)
                .as("hosts outside this machine")
                .noneMatch(word -> word.matches("(?!(http://)?127\\.0\\.0\\.1:).*:\\d+"));
        nodes.add(Program.in(folder).with("AWS_EC2_METADATA_DISABLED", "true").start(Program.join(command)));
        return new Http(url, Map.of());
    }

    private void awaitReady(Http node) {
        Awaitility.await()
                .atMost(Duration.ofMinutes(3))
                .ignoreExceptions()
                .until(() -> nodes.stream().anyMatch(one -> !one.process().isAlive())
                        || node.get("/readyz").status() == 200);
        for (Program.Running one : nodes) {
            assertThat(one.process().isAlive()).as(() -> one.await().all()).isTrue();
        }
    }

    private static JsonNode compose() throws IOException {
        return new YAMLMapper().readTree(Files.readString(Program.CHECKOUT.resolve("docker-compose.yml")));
    }

    private static String swap(String text, String from, Object to) {
        assertThat(text).contains(from);
        return text.replace(from, to.toString());
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
