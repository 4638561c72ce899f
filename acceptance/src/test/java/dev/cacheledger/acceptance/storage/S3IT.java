package dev.cacheledger.acceptance.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.acceptance.fixture.Grpc;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.blob.S3Proxy;
import dev.cacheledger.blob.S3Relay;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.node.CannotStart;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;

class S3IT {
    private static final String VALUE = "/v1/ns/builds/value?part.key=";

    @Test
    void aNodeKeepsItsBudgetInABucketAndRecordsNoEvictionDuringAnOutage() throws IOException {
        S3Proxy s3 = S3Proxy.inMemory(Scratch.folder("s3"));
        try (TestNode node = new TestNode(config(s3.endpoint(), S3Proxy.BUCKET, "1s"), "--max-size", "250KiB");
                TestNode lost = new TestNode(config(s3.endpoint(), "missing", "1s"))) {
            assertThatThrownBy(lost::start).isInstanceOf(CannotStart.class).hasMessageContaining("create the bucket");

            Http http = node.start().http();
            byte[] kept = Scratch.bytes(1, 100_000);
            String cas = "/bazel/builds/cas/" + Digest.of(kept).hex();
            assertThat(http.put(VALUE + "pinned", kept).status()).isEqualTo(200);
            String id = http.get("/v1/ns/builds/entry?part.key=pinned").at("/id");
            assertThat(http.post("/v1/ns/builds/reviews", "{'id':'" + id + "'}").status())
                    .isEqualTo(200);
            assertThat(http.put("/ccache/builds/abcdef", kept).status()).isEqualTo(200);
            assertThat(http.put(VALUE + "inline", "small").status()).isEqualTo(200);
            assertThat(http.put(VALUE + "idle", Scratch.bytes(2, 200_000)).status())
                    .isEqualTo(200);
            Awaitility.await().atMost(Duration.ofMinutes(1)).until(() -> http.metric("blob_evictions") == 1);
            assertThat(http.get(VALUE + "idle").at("/reason")).isEqualTo("evicted");
            List<String> reads = List.of("/ccache/builds/abcdef", cas);
            assertThat(reads)
                    .allSatisfy(path -> assertThat(http.get(path).bytes()).isEqualTo(kept));
            assertThat(http.get(VALUE + "pinned").bytes()).isEqualTo(kept);
            assertThat(node.data.resolve("blobs/builds")).doesNotExist();
            node.cli("builds").run("verify").ok();
            String caches = "/actions/builds/_apis/artifactcache/caches";
            String upload = caches + "/"
                    + http.post(caches, "{'key':'k','version':'v'}").at("/cacheId");
            http.with("Content-Range", "bytes 0-2/*").send("PATCH", upload, new byte[3]);
            assertThat(http.post(upload, "{'size':3}").status()).isEqualTo(204);
            try (Grpc grpc = Grpc.to(node)) {
                grpc.write("builds/uploads/u/blobs/" + Grpc.nameOf(new byte[9]), new byte[9]);
                assertThat(grpc.missing("builds", List.of(Grpc.digestOf(new byte[9]), Grpc.digestOf(new byte[8]))))
                        .containsExactly(Grpc.digestOf(new byte[8]));
                assertThat(grpc.read("builds/blobs/" + Grpc.nameOf(kept))).isEqualTo(kept);
                s3.close();
                assertThat(Grpc.statusOf(() -> grpc.read("builds/blobs/" + Grpc.nameOf(kept))))
                        .hasToString("UNAVAILABLE");
            }

            Http.Answer declined = http.get(VALUE + "pinned");
            assertThat(declined.status()).isEqualTo(503);
            assertThat(declined.header("Retry-After")).isNotNull();
            assertThat(http.put(VALUE + "new", kept).status()).isEqualTo(503);
            assertThat(reads)
                    .allSatisfy(path -> assertThat(http.get(path).status()).isEqualTo(404));
            assertThat(http.get(VALUE + "inline").text()).isEqualTo("small");
            assertThat(http.get("/v1/ns/builds/history?part.key=pinned").json().findValuesAsText("type"))
                    .containsExactly("insert", "reviewed");
        } finally {
            s3.close();
        }
    }

    @Test
    void aHitChecksItsOutputsSideBySideAndALargeDownloadBeginsBeforeItHasArrived() throws Exception {
        try (S3Proxy s3 = S3Proxy.inMemory(Scratch.folder("s3"));
                S3Relay relay = new S3Relay(s3.endpoint());
                TestNode node = new TestNode(config(relay.endpoint(), S3Proxy.BUCKET, "1h"), "--max-size", "1GiB");
                S3Client bucket = s3.client()) {
            Http http = node.start().http();
            Function<byte[], String> plant = bytes -> {
                String path = new BlobKey(new Namespace("builds"), null, Digest.of(bytes)).path();
                bucket.putObject(
                        request -> request.bucket(S3Proxy.BUCKET).key("ci/blobs/" + path),
                        RequestBody.fromBytes(bytes));
                return Digest.of(bytes).hex();
            };
            String outputs = IntStream.range(0, 200)
                    .mapToObj(i -> "{'path':'f%d','digest':{'hash':'%s','sizeBytes':100}}"
                            .formatted(i, plant.apply(Scratch.bytes(i, 100))))
                    .collect(Collectors.joining(",", "{'outputFiles':[", "]}"));
            String action = "/bazel/builds/ac/" + "a".repeat(64);

            relay.takeCount();
            relay.gather(32, "/uses/builds/");
            assertThat(http.with("Content-Type", "application/json")
                            .put(action, outputs.replace('\'', '"'))
                            .status())
                    .isEqualTo(200);
            assertThat(relay.takeCount())
                    .as("three for each output, and a few more")
                    .isBetween(600, 610);
            relay.gather(32, "/blobs/builds/_/sha256/");

            assertThat(http.get(action).status()).isEqualTo(200);
            assertThat(relay.takeCount())
                    .as("one for each that is marked as used")
                    .isBetween(200, 205);

            byte[] large = Scratch.bytes(1, 9 << 20);
            String cas = "/bazel/builds/cas/" + plant.apply(large);
            relay.tail = new CountDownLatch(1);
            try (InputStream body = URI.create(node.url() + cas).toURL().openStream()) {
                assertThat(body.readNBytes(1 << 20)).isEqualTo(Arrays.copyOf(large, 1 << 20));
                relay.tail.countDown();
                assertThat(body.readAllBytes()).isEqualTo(Arrays.copyOfRange(large, 1 << 20, large.length));
            }

            String damaged = "0".repeat(64);
            bucket.putObject(
                    request -> request.bucket(S3Proxy.BUCKET).key("ci/blobs/builds/_/sha256/00/" + damaged),
                    RequestBody.fromBytes(large));
            try (Grpc grpc = Grpc.to(node)) {
                String name = "builds/blobs/" + damaged + "/" + large.length;
                assertThat(Grpc.statusOf(() -> grpc.read(name))).hasToString("UNAVAILABLE");
                assertThat(Grpc.statusOf(() -> grpc.read(name))).hasToString("NOT_FOUND");
            }
        }
    }

    @Test
    void aBlobForWhoseCopyTheDiskHasNoRoomIsAMissToABuildTool() throws IOException {
        try (S3Proxy s3 = S3Proxy.inMemory(Scratch.folder("s3"));
                TestNode node = new TestNode(config(s3.endpoint(), S3Proxy.BUCKET, "1h"))) {
            byte[] value = Scratch.bytes(1, 100_000);
            List<String> reads = List.of(
                    "/ccache/builds/abcdef",
                    "/bazel/builds/cas/" + Digest.of(value).hex());
            assertThat(node.start().http().put(reads.get(0), value).status()).isEqualTo(200);
            assertThat(node.http().put(VALUE + "k", value).status()).isEqualTo(200);
            node.close();
            Scratch.delete(node.data.resolve("s3-cache"));

            node.configure(config(s3.endpoint(), S3Proxy.BUCKET, "1h") + "diskReserve: 1000TiB");
            Http full = node.start().http();
            assertThat(reads).map(path -> full.get(path).status()).containsOnly(404);
            assertThat(full.get(VALUE + "k").status()).isEqualTo(507);
            try (Grpc grpc = Grpc.to(node)) {
                assertThat(Grpc.statusOf(() -> grpc.read("builds/blobs/" + Grpc.nameOf(value))))
                        .hasToString("RESOURCE_EXHAUSTED");
            }
            node.close();

            node.configure(config(s3.endpoint(), S3Proxy.BUCKET, "1h"));
            Http roomy = node.start().http();
            assertThat(reads)
                    .allSatisfy(path -> assertThat(roomy.get(path).bytes()).isEqualTo(value));
        }
    }

    private static String config(URI endpoint, String bucket, String grace) {
        return """
            evictionGrace: %s
            s3: {bucket: %s, prefix: ci/, endpoint: "%s", region: us-east-1, accessKey: %s, secretKey: %s}
            """.formatted(grace, bucket, endpoint, S3Proxy.KEYS.accessKey(), S3Proxy.KEYS.secretKey());
    }
}
