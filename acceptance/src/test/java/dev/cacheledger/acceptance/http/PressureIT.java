package dev.cacheledger.acceptance.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.model.Digest;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One small server under too many uploads, clients that stall, and SIGTERM. */
class PressureIT {
    private static final String PUT =
            "PUT /v1/ns/a/value?part.key=k HTTP/1.1\nHost: 127.0.0.1\nContent-Length: 99999999\n\n";

    @TempDir
    Path folder;

    @Test
    void overloadIsRefusedQuicklyStalledClientsAreDroppedAndSigtermFinishesADownload() throws Exception {
        Path config = Scratch.write(folder.resolve("c.yaml"), "slowTimeout: 3s");
        try (ServerProcess server = ServerProcess.start(folder.resolve("data"), "--config", config.toString())) {
            Http http = server.http();
            byte[] value = Scratch.bytes(1, 40_000_000);
            http.put("/gradle/a/ab", value);

            List<Socket> stalled = new ArrayList<>(List.of(http.raw(""), http.raw("GET /healthz HT")));
            Awaitility.await()
                    .pollInSameThread()
                    .pollInterval(Duration.ofSeconds(1))
                    .pollDelay(Duration.ZERO)
                    .untilAsserted(() -> {
                        // Each try brings its own, since on a busy machine the last ones may have been dropped as too
                        // slow.
                        for (int i = 0; i < 300; i++) {
                            stalled.add(http.raw(PUT));
                        }
                        Http.Answer refused = http.put("/v1/ns/a/value?part.key=other", new byte[2_000_000]);
                        assertThat(refused.status() + " " + refused.header("Retry-After"))
                                .isEqualTo("503 1");
                    });
            assertThat(http.get("/v1/ns/a/value?part.key=k").status()).isEqualTo(404);
            for (Socket socket : stalled) {
                try (socket) {
                    assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                            .doesNotContain("200 OK");
                }
            }
            Awaitility.await()
                    .until(() -> http.put("/v1/ns/a/value?part.key=other", new byte[2_000_000])
                                    .status()
                            == 200);

            try (InputStream download =
                    URI.create(server.url() + "/gradle/a/ab").toURL().openStream()) {
                assertThat(download.readNBytes(10)).hasSize(10);
                server.running().process().destroy();
                Awaitility.await()
                        .until(() -> http.sendAsync("GET", "/healthz", null)
                                .handle((answer, refused) -> answer == null)
                                .join());
                assertThat(Digest.of(download.readAllBytes()))
                        .isEqualTo(Digest.of(Arrays.copyOfRange(value, 10, value.length)));
            }
            server.running().await().ok();
        }
    }
}
