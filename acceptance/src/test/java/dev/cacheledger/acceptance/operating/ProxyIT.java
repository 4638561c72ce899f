package dev.cacheledger.acceptance.operating;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.microsoft.playwright.Page;
import dev.cacheledger.acceptance.fixture.Certificate;
import dev.cacheledger.acceptance.fixture.Chromium;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Docs;
import dev.cacheledger.acceptance.fixture.Grpc;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import io.grpc.TlsChannelCredentials;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A node behind the manual's block of nginx. The proxy is at 127.0.0.1, and the tests that need a foreign name send one. */
@Tag("clients")
class ProxyIT {
    private static final Certificate CERTIFICATE = Certificate.of("proxy", "ec");
    private static final int PORT = Scratch.port();
    private static final String URL = "https://127.0.0.1:" + PORT + "/cache";
    private static TestNode node;
    private static Program.Running nginx;

    @BeforeAll
    static void start() throws IOException {
        node = new TestNode("publicUrl: " + URL + "/\n" + Guarded.CONFIG).start();
        Path folder = Scratch.folder("nginx");
        String block = Docs.block("proxy.md", "nginx")
                .replace("listen 443", "listen 127.0.0.1:" + PORT)
                .replace(":7070", ":" + node.url().getPort())
                .replace("/etc/nginx/tls/chain.pem", CERTIFICATE.pem().toString())
                .replace("/etc/nginx/tls/key.pem", CERTIFICATE.key().toString());
        Files.writeString(
                folder.resolve("nginx.conf"),
                "daemon off; master_process off; pid pid; events {} http { access_log off; "
                        + Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                                .map(kind -> kind + "_temp_path temp;")
                                .collect(Collectors.joining())
                        + block + "}");
        nginx = Program.in(folder)
                .start("/usr/sbin/nginx", "-p", folder.toString(), "-c", "nginx.conf", "-e", "stderr");
        Awaitility.await()
                .untilAsserted(() -> assertThat(curl(URL + "/readyz").out())
                        .as(nginx.errSoFar())
                        .isEqualTo("ready\n"));
    }

    @AfterAll
    static void stop() {
        nginx.close();
        node.close();
    }

    @Test
    void theCommandAndAToolsKeysPassThroughUnchanged() {
        Cli direct = node.cli("public").with("CACHELEDGER_TOKEN", Guarded.token("admin"));
        Cli cli = direct.with("CACHELEDGER_URL", URL);
        assertThat(cli.run("get", "k").exiting(3).err()).contains("certificate is not trusted", "CACHELEDGER_CA");
        cli = cli.with("CACHELEDGER_CA", CERTIFICATE.pem().toString());
        String key = "é/".repeat(1300);
        cli.typing("x".repeat(3 << 20)).run("put", key).ok();
        assertThat(direct.run("get", key).ok().out()).hasSize(3 << 20);

        as("writer", "-X", "PUT", "-d", "escaped", URL + "/dav/public/a%25b%3Fc")
                .ok();
        assertThat(node.http().get("/dav/public/a%25b%3Fc").text()).isEqualTo("escaped");
        assertThat(curl(URL + "/dav/public/a%25b%3Fc").out())
                .as("an anonymous read")
                .isEqualTo("escaped");
        assertThat(as("writer", "-X", "POST", URL + "/v1/sessions/env").out())
                .contains("CCACHE_REMOTE_STORAGE='" + URL + "/ccache/default", "grpcs://127.0.0.1:" + PORT + "'");
    }

    @Test
    void signedUrlsLeadBackThroughTheProxy() throws IOException {
        String twirp = URL + "/actions/jobs/twirp/github.actions.results.api.v1.CacheService/";
        String entry = "{\"key\":\"k\",\"version\":\"v\"";
        String json = "Content-Type: application/json";
        String upload = as("writer", "-H", json, "-d", entry + "}", twirp + "CreateCacheEntry")
                .json()
                .get("signed_upload_url")
                .asText();
        assertThat(upload).startsWith(URL + "/actions/jobs/");
        curl("-X", "PUT", "-d", "saved", upload).ok();
        as("writer", "-H", json, "-d", entry + ",\"size_bytes\":5}", twirp + "FinalizeCacheEntryUpload")
                .ok();
        assertThat(curl(as("reader", "-H", json, "-d", entry + "}", twirp + "GetCacheEntryDownloadURL")
                                .json()
                                .get("signed_download_url")
                                .asText())
                        .out())
                .isEqualTo("saved");
    }

    @Test
    void grpcComesToTheRoot() throws IOException {
        byte[] blob = Scratch.bytes(1, 5 << 20);
        try (Grpc grpc = Grpc.to(
                () -> URI.create(URL),
                TlsChannelCredentials.newBuilder()
                        .trustManager(CERTIFICATE.pem().toFile())
                        .build())) {
            grpc.bearing(Guarded.token("writer")).write("public/uploads/u/blobs/" + Grpc.nameOf(blob), blob);
            assertThat(grpc.read("public/blobs/" + Grpc.nameOf(blob))).isEqualTo(blob);
            assertThat(grpc.missing("public", List.of(Grpc.digestOf(blob)))).isEmpty();
            assertThat(Grpc.statusOf(() -> grpc.read("secret/blobs/" + Grpc.nameOf(blob))))
                    .hasToString("UNAUTHENTICATED");
        }
    }

    @Test
    void theConsoleReadsAndWritesAndShowsAnAdminABrokenConfiguration() {
        Http admin = node.http().bearing(Guarded.token("admin"));
        admin.put("/v1/ns/seen/value?part.key=a%E2%80%AEb", "x");
        node.configure("publicUrl: " + URL + "/\n" + Guarded.CONFIG + "tpyo: 1\n");
        Awaitility.await().until(() -> admin.metric("config_ok") == 0);
        try (Chromium chromium = new Chromium()) {
            Page page = chromium.newTab();
            page.navigate(URL + "#/seen/search");
            page.getByLabel("Token").fill(Guarded.token("admin"));
            page.keyboard().press("Enter");
            page.getByText("a\\u202eb").first().waitFor();
            assertThat(page.locator("#warnings").textContent()).contains("stays in force", "tpyo");
            assertThat(page.evaluate(
                            "token => fetch('v1/ns/seen/invalidations', {method: 'POST', body: '{\"all\":true}', headers: {Authorization: 'Bearer ' + token}}).then(answer => answer.status)",
                            Guarded.token("admin")))
                    .isEqualTo(200);
        }
        assertThat(node.http()
                        .bearing(Guarded.token("writer"))
                        .get("/v1/namespaces")
                        .text())
                .doesNotContain("tpyo");
    }

    @Test
    void onlyThePublicNameIsLetInBesideLoopback() throws IOException {
        String config = "publicUrl: https://ci.example.com:443/a/b";
        assertThatThrownBy(new TestNode(config)::start).hasMessageContaining("configure tokens");
        try (TestNode open = new TestNode(config, "--insecure").start()) {
            BiFunction<String, String, String> status = (host, origin) -> curl(
                            "-o",
                            "/dev/null",
                            "-w",
                            "%{http_code}",
                            "-H",
                            "Host: " + host,
                            "-H",
                            "Origin: " + origin,
                            open.url() + "/a/b/console/app.js")
                    .out();
            assertThat(status.apply("ci.example.com", "https://ci.example.com")).isEqualTo("200");
            assertThat(status.apply("localhost", "https://ci.example.com")).isEqualTo("200");
            assertThat(status.apply("localhost", "https://ci.example.com.evil.example"))
                    .isEqualTo("403");
            assertThat(status.apply("evil.example", "https://evil.example")).isEqualTo("403");
            assertThat(open.http().get("/a/b").header("Location")).isEqualTo("/a/b/");
            assertThat(open.http().get("/a/bhealthz").status()).isEqualTo(404);
        }
    }

    private static Ran as(String name, String... arguments) {
        return curl(Program.join(List.of("-H", "Authorization: Bearer " + Guarded.token(name)), arguments));
    }

    private static Ran curl(String... arguments) {
        return Program.in(Path.of(""))
                .run(Program.join(
                        List.of("curl", "-fsS", "--cacert", CERTIFICATE.pem().toString()), arguments));
    }
}
