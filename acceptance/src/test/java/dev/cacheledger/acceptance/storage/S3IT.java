package dev.cacheledger.acceptance.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.acceptance.fixture.Grpc;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.blob.S3Proxy;
import dev.cacheledger.model.Digest;
import dev.cacheledger.node.CannotStart;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

class S3IT {
    private static final String VALUE = "/v1/ns/builds/value?part.key=";

    @Test
    void aNodeKeepsItsBudgetInABucketAndRecordsNoEvictionDuringAnOutage() throws IOException {
        S3Proxy s3 = S3Proxy.inMemory(Scratch.folder("s3"));
        try (TestNode node = new TestNode(config(s3, S3Proxy.BUCKET), "--max-size", "250KiB");
                TestNode lost = new TestNode(config(s3, "missing"))) {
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

    private static String config(S3Proxy s3, String bucket) {
        return """
            evictionGrace: 1s
            s3: {bucket: %s, prefix: ci/, endpoint: "%s", region: us-east-1, accessKey: %s, secretKey: %s}
            """.formatted(bucket, s3.endpoint(), S3Proxy.KEYS.accessKey(), S3Proxy.KEYS.secretKey());
    }
}
