package dev.cacheledger.acceptance.http;

import static dev.cacheledger.acceptance.fixture.Grpc.nameOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Certificate;
import dev.cacheledger.acceptance.fixture.Grpc;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.model.Digest;
import io.grpc.TlsChannelCredentials;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The HTTP routes, now that a client may speak HTTP/2. */
class Http2IT extends NodeTest {
    private static final byte[] VALUE = Scratch.bytes(1, 3_000_000);

    @Test
    void anOfferToUpgradeIsDeclined() throws Exception {
        HttpClient upgrading = HttpClient.newHttpClient();
        HttpResponse<Void> answer = upgrading.send(
                HttpRequest.newBuilder(URI.create(node.url() + "/gradle/" + ns + "/ab"))
                        .PUT(HttpRequest.BodyPublishers.ofByteArray(VALUE))
                        .build(),
                HttpResponse.BodyHandlers.discarding());
        assertThat(answer.version()).isEqualTo(HttpClient.Version.HTTP_1_1);
        assertThat(http.get("/gradle/" + ns + "/ab").bytes()).isEqualTo(VALUE);
    }

    @Test
    @Tag("clients")
    void anOpenServerChecksTheAuthorityAsItDoesTheHost() {
        assertThat(Program.in(node.data)
                        .run(
                                "curl",
                                "-s",
                                "--http2-prior-knowledge",
                                "-H",
                                "Host: evil.example",
                                node.url() + api + "/entries")
                        .ok()
                        .out())
                .contains("only to localhost");
    }

    @Test
    @Tag("clients")
    void oneTlsPortServesGrpcAndBothVersionsOfHttp() throws IOException {
        Certificate certificate = Certificate.of("server", "ec");
        Path folder = Scratch.folder("curl");
        Files.write(folder.resolve("value"), VALUE);
        try (TestNode secure = new TestNode(
                                "maxValueSize: 3MiB",
                                "--tls-cert",
                                certificate.pem().toString(),
                                "--tls-key",
                                certificate.key().toString())
                        .start();
                Grpc grpc = Grpc.to(
                        secure,
                        TlsChannelCredentials.newBuilder()
                                .trustManager(certificate.pem().toFile())
                                .build())) {
            String url = secure.url() + "/bazel/a/cas/" + Digest.of(VALUE).hex();
            Function<String, String> curl = arguments -> Program.in(folder)
                    .run(
                            "sh",
                            "-c",
                            "curl -s --cacert " + certificate.pem()
                                    + " -w '%{http_version} %{http_code} %{size_download}' -o got " + arguments)
                    .out();

            assertThat(curl.apply("-T - " + url + " <value"))
                    .as("with no length")
                    .isEqualTo("2 200 0");
            assertThat(grpc.read("a/blobs/" + nameOf(VALUE))).isEqualTo(VALUE);
            for (String version : List.of("2", "1.1")) {
                assertThat(curl.apply("--http" + version + " " + url)).isEqualTo(version + " 200 " + VALUE.length);
                assertThat(folder.resolve("got")).hasBinaryContent(VALUE);
            }
            Files.write(folder.resolve("large"), new byte[9_000_000]);
            assertThat(curl.apply("-T large " + url)).startsWith("2 413 ");
        }
    }
}
