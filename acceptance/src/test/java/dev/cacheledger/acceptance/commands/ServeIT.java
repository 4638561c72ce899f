package dev.cacheledger.acceptance.commands;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Endpoint;
import dev.cacheledger.acceptance.fixture.Parallel;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged server with its embedded broker, as a process. */
class ServeIT {
    @TempDir
    Path folder;

    @Test
    void everyAcknowledgedWriteSurvivesAKillUnderLoadAndTheLossOfTheState() throws Exception {
        Path data = folder.resolve("my data");
        Map<Key, Digest> acknowledged = new ConcurrentHashMap<>();
        try (ServerProcess server = ServerProcess.start(data, "--partitions", "3")) {
            LedgerClient client = server.clientOf("load").attempts(1).build();
            Parallel.run(17, writer -> {
                if (writer == 16) {
                    Awaitility.await().atMost(Duration.ofSeconds(90)).until(() -> acknowledged.size() > 2000);
                    server.close();
                    return null;
                }
                try {
                    for (int i = 0; i < 100_000; i++) {
                        Key key = client.key(writer + "/" + i);
                        acknowledged.put(
                                key,
                                client.put(key, Scratch.bytes(key.hashCode(), i % 10 == 0 ? 9000 : 100))
                                        .digest());
                    }
                } catch (LedgerException killed) {
                    assertThat(killed.status()).isZero();
                }
                return null;
            });
        }
        try (ServerProcess server = ServerProcess.start(data)) {
            assertAllReadBack(server, acknowledged);
            Ran stopped = server.stop().ok();
            assertThat(stopped.out())
                    .hasLineCount(9)
                    .contains(data.toString(), "embedded, 3 partitions", "no budget")
                    .endsWith("Stopped.\n");
            assertThat(stopped.err()).isEmpty();
        }
        Scratch.delete(data.resolve("state"));
        try (ServerProcess server = ServerProcess.start(data)) {
            assertAllReadBack(server, acknowledged);
        }
    }

    @Test
    void aValueOf2GibGoesInAndOutUnderA512MibHeap() throws Exception {
        Path big = folder.resolve("big");
        try (FileChannel file = FileChannel.open(big, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            for (long at = 0; at <= 2L << 30; at += 64 << 20) {
                file.write(ByteBuffer.wrap(Scratch.bytes(at, 100)), at);
            }
        }
        try (ServerProcess server =
                ServerProcess.start(Program.in(folder), Program.CACHELEDGER, folder.resolve("data"))) {
            assertThat(server.http().metric("jvm_memory_max_bytes", "area=\"heap\""))
                    .isBetween(1.0, 512.0 * 1024 * 1024);
            Program client = server.cli("big").process().with("CACHELEDGER_JAVA_OPTS", "-Xmx64m");
            client.run(Program.CACHELEDGER, "put", "k", big.toString()).ok();
            client.run(
                            Program.CACHELEDGER,
                            "get",
                            "k",
                            "-o",
                            folder.resolve("copy").toString())
                    .ok();
            assertThat(Files.mismatch(big, folder.resolve("copy"))).isEqualTo(-1);

            assertRefused(
                    "is in use by another cacheledger",
                    "--data",
                    folder.resolve("data").toString());
            assertRefused(
                    "choose another --port",
                    "--port",
                    String.valueOf(server.url().getPort()));
            assertRefused(
                    "choose another --kafka-port",
                    "--port",
                    "0",
                    "--kafka-port",
                    String.valueOf(server.url().getPort()));
            assertRefused(
                    "cannot write to the data folder",
                    "--data",
                    big.resolve("below-a-file").toString());
        }
    }

    private void assertRefused(String message, String... flags) {
        Ran ran = Program.in(folder)
                .run(Program.join(List.of(Program.CACHELEDGER, "serve"), flags))
                .exiting(3);
        assertThat(ran.all()).contains(message).hasLineCount(1);
    }

    private static void assertAllReadBack(Endpoint server, Map<Key, Digest> acknowledged) {
        LedgerClient client = server.client("load", "reader");
        assertThat(acknowledged)
                .allSatisfy((key, digest) ->
                        assertThat(client.get(key).map(Digest::of)).contains(digest));
    }

    @Test
    void theReferencesSampleConfigurationStartsAServer() throws IOException {
        String page = Files.readString(Path.of("../docs/reference.md"));
        Path config = Files.writeString(
                folder.resolve("sample.yaml"), page.split("```yaml", -1)[1].split("```", -1)[0]);
        try (ServerProcess server = ServerProcess.start(folder.resolve("data"), "--config", config.toString())) {
            assertThat(server.cli("builds").run("get", "k").exiting(1).err()).contains("absent");
        }
    }
}
