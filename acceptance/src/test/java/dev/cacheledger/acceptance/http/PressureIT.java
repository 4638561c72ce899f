package dev.cacheledger.acceptance.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.cacheledger.acceptance.fixture.Grpc;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.model.Digest;
import dev.cacheledger.proto.reapi.ReadRequest;
import dev.cacheledger.proto.reapi.ReadResponse;
import dev.cacheledger.proto.reapi.WriteRequest;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
        // Hashing gigabytes pays for the optimizing compiler.
        try (ServerProcess server = ServerProcess.start(
                Program.in(folder), Program.CACHELEDGER, folder.resolve("data"), "--config", config.toString())) {
            Http http = server.http();
            byte[] value = Scratch.bytes(1, 40_000_000);
            http.put("/gradle/a/ab", value);
            try (Grpc grpc = Grpc.to(server)) {
                CompletableFuture<Status> silent = new CompletableFuture<>();
                grpc.begin("Write", CallOptions.DEFAULT)
                        .start(
                                new ClientCall.Listener<>() {
                                    @Override
                                    public void onClose(Status status, Metadata trailers) {
                                        silent.complete(status);
                                    }
                                },
                                new Metadata());
                streamsMoreThanTheHeapToASlowReader(grpc);
                assertThat(silent.join().getCode())
                        .as("a stream that sent nothing, on a busy connection")
                        .isEqualTo(Status.Code.CANCELLED);
            }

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

    /** The server's heap is 400 MiB. */
    private static void streamsMoreThanTheHeapToASlowReader(Grpc grpc) {
        ByteString mebibyte = ByteString.copyFrom(Scratch.bytes(2, 1 << 20));
        int count = 2048;
        MessageDigest hash = Digest.Algorithm.MD5.start();
        IntStream.range(0, count).forEach(unused -> hash.update(mebibyte.asReadOnlyByteBuffer()));
        long size = (long) count * mebibyte.size();
        String name = "blobs/" + Digest.Algorithm.MD5.finish(hash).hex() + "/" + size;
        assertThat(grpc.write(IntStream.range(0, count)
                        .mapToObj(i -> WriteRequest.newBuilder()
                                .setResourceName("a/uploads/u/" + name)
                                .setWriteOffset((long) i << 20)
                                .setFinishWrite(i == count - 1)
                                .setData(mebibyte))))
                .isEqualTo(size);

        Supplier<Stream<ReadResponse>> read = () -> grpc.stream(
                "Read", ReadRequest.newBuilder().setResourceName("a/" + name), ReadResponse.getDefaultInstance());
        IntStream.range(0, 20)
                .forEach(unused -> assertThat(read.get().findFirst())
                        .as("a reader that then stops")
                        .isPresent());
        assertThat(read.get().mapToLong(answer -> answer.getData().size()).sum())
                .isEqualTo(size);
    }
}
