package dev.cacheledger.acceptance.operating;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.Certificate;
import dev.cacheledger.acceptance.fixture.Docs;
import dev.cacheledger.acceptance.fixture.Grpc;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.api.Json;
import dev.cacheledger.cli.Main;
import dev.cacheledger.cli.common.Terminal;
import io.grpc.TlsChannelCredentials;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** One server with TLS, tokens and a budget, as its operator meets it. */
@Tag("clients")
class ServiceIT {
    private static final Path FOLDER = Scratch.folder("service");
    private static final Path CONFIG = FOLDER.resolve("ledger.yaml");
    private static final String SETTINGS = "requestLog: {env: LOG_FILE}\n" + Guarded.CONFIG;
    private static final Path DEPLOY = Program.CHECKOUT.toAbsolutePath().resolve("deploy");
    private static final Program SHELL = Program.in(FOLDER).with("LOG_FILE", "requests.jsonl");
    private static final Certificate LIVE = Certificate.of("first", "ec");
    private static ServerProcess server;

    @BeforeAll
    static void start() throws IOException {
        Scratch.write(CONFIG, SETTINGS);
        server = ServerProcess.start(
                SHELL.shortLived(),
                Program.CACHELEDGER,
                FOLDER.resolve("data"),
                "--config",
                CONFIG.toString(),
                "--max-disk",
                "1GiB",
                "--tls-cert",
                LIVE.pem().toString(),
                "--tls-key",
                LIVE.key().toString());
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void itsBannerNamesTheConsoleAndTokensAndItsFolderIsPrivate() throws IOException {
        assertThat(server.running().outSoFar())
                .contains(server.url() + "/ is the console", "tokens are on", "$(cacheledger env");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(FOLDER.resolve("data"))))
                .isEqualTo("rwx------");
    }

    @Test
    void aBrokenFileAndASettingThatNeedsARestartAreSaidAndSighupReloads() throws IOException {
        Scratch.write(CONFIG, SETTINGS.replace("anonymous", "anonymus"));
        assertThat(SHELL.run(Program.CACHELEDGER, "check-config", "ledger.yaml")
                        .exiting(2)
                        .err())
                .contains("anonymus: is not a known field");
        awaitMetric("cacheledger_config_ok 0");
        awaitError("stays in force, with all of its tokens", "anonymus");

        Scratch.write(CONFIG, SETTINGS + "stateCache: 64MiB\nslowTimeout: 2m\nnamespaces: {builds: {ttl: 1d}}");
        awaitMetric("cacheledger_config_awaiting_restart 2");
        awaitError("can be used again", "Restart the server for the change to slowTimeout, stateCache to take effect");

        Scratch.write(CONFIG, SETTINGS);
        server.running().signal("HUP");
        awaitError("reloaded the configuration");
        awaitMetric("cacheledger_config_ok 1");
    }

    @Test
    void aReplacedCertificateIsServedOnceItsKeyIsThereToo() throws IOException {
        Path first = Files.copy(LIVE.pem(), FOLDER.resolve("first.pem"));
        Certificate second = Certificate.of("second", "rsa");
        Files.write(LIVE.pem(), Files.readAllBytes(second.pem()));
        awaitError("The new certificate cannot be used");
        SHELL.run("curl", "-f", "--cacert", first.toString(), server.url() + "/healthz")
                .ok();

        Files.write(LIVE.key(), Files.readAllBytes(second.key()));
        awaitMetric("cacheledger_config_ok 1");
        assertThat(curl("admin", "/healthz", "-w", "%{http_version}").out()).isEqualTo("ok\n2");
        SHELL.run("curl", "--cacert", first.toString(), server.url() + "/healthz")
                .exiting(60);
    }

    @Test
    void everyRequestIsLoggedWithoutItsSecretsAndRefusalsReachStandardErrorAtABoundedRate() throws IOException {
        Path log = FOLDER.resolve("requests.jsonl");
        curl("writer", "/v1/ns/logged/value?part.key=k%0A", "-X", "PUT", "-d", "value", "-H", "X-Ledger-Run: r1");
        Awaitility.await().ignoreExceptions().until(() -> Files.readString(log).contains("/logged/"));
        assertThat(lineWith(log, "/logged/").toString())
                .contains(
                        "\"method\":\"PUT\",\"path\":\"/v1/ns/logged/value?part.key=k%0A\",\"status\":200,\"actor\":\"writer\",\"run\":\"r1\",\"bytesIn\":5");

        Files.move(log, FOLDER.resolve("rotated.jsonl"));
        curl("reader", "/nx/logged/v1/cache/abc", "-X", "PUT", "-d", "x");
        curl("reader", "/actions/logged/blobs/entry?sig=a-secret");
        try (Grpc grpc = grpc()) {
            Grpc.statusOf(() -> grpc.missing("logged", List.of()));
        }
        curl("nobody", "/gradle/flood/[1-200]");
        awaitError(
                "Refused PUT /nx/logged/v1/cache/abc from reader at 127.0.0.1 with 403",
                "Refused gRPC",
                "more requests in the last 10 seconds");
        assertThat(server.running().errSoFar().lines().filter(line -> line.contains("/flood/")))
                .hasSizeBetween(1, 30);
        Awaitility.await()
                .until(() -> Files.readAllLines(log).stream()
                                .filter(line -> line.contains("/flood/"))
                                .count()
                        == 200);
        assertThat(lineWith(log, "\"status\":16").get("refused").asInt()).isEqualTo(401);
        assertThat(Files.readString(log) + server.running().errSoFar()).doesNotContain("-secret");
    }

    @Test
    void lookupsNameOnlyTheNamespacesThatTheCallerMayRead() {
        curl("reader", "/gradle/hidden/" + "a".repeat(32));
        assertThat(curl("admin", "/metrics").out()).contains("cacheledger_lookups_total{namespace=\"hidden\"");
        assertThat(curl("stranger", "/metrics").out())
                .doesNotContain("hidden")
                .contains("cacheledger_lookups_total{namespace=\"(other)\"");
    }

    @Test
    void aRealPrometheusAnswersEveryQueryOfTheDashboardAndHasEveryMetricOfTheAlerts() throws IOException {
        Path alerts = DEPLOY.resolve("prometheus/alerts.yml");
        Scratch.write(FOLDER.resolve("token"), Guarded.token("reader"));
        Scratch.write(
                FOLDER.resolve("prometheus.yml"),
                "global: {scrape_interval: 1s, evaluation_interval: 1s}\n"
                        + Docs.block("monitoring.md", "yaml")
                                .replace("/opt/cacheledger/deploy", DEPLOY.toString())
                                .replace("/etc/prometheus/cacheledger-token", "token")
                                .replace(":7070", ":" + server.url().getPort())
                        + "    scheme: https\n    tls_config: {ca_file: " + LIVE.pem() + "}\n");
        SHELL.run("promtool", "check", "config", "prometheus.yml").ok();
        SHELL.run(
                        "promtool",
                        "test",
                        "rules",
                        Path.of("src/test/resources/alerts-test.yml")
                                .toAbsolutePath()
                                .toString())
                .ok();

        String address = "127.0.0.1:" + Scratch.port();
        Http api = new Http(URI.create("http://" + address + "/api/v1"), Map.of());
        JsonNode dashboard =
                Json.MAPPER.readTree(DEPLOY.resolve("grafana/dashboard.json").toFile());
        List<String> queries = Stream.concat(
                        dashboard.findValuesAsText("expr").stream()
                                .map(query ->
                                        query.replace("$job", "cacheledger").replace("$__rate_interval", "1m")),
                        Pattern.compile("cacheledger_\\w+")
                                .matcher(Files.readString(alerts) + dashboard.get("templating"))
                                .results()
                                .map(MatchResult::group))
                .toList();
        assertThat(queries).hasSizeGreaterThan(30);
        try (Program.Running prometheus = SHELL.start(
                        "prometheus",
                        "--config.file=prometheus.yml",
                        "--storage.tsdb.path=tsdb",
                        "--web.listen-address=" + address);
                Grpc grpc = grpc().bearing(Guarded.token("reader"))) {
            Awaitility.await()
                    .atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofSeconds(1))
                    .ignoreExceptions()
                    .untilAsserted(() -> {
                        curl("writer", "/ccache/watched/abcdef", "-X", "PUT", "-d", "x");
                        curl("reader", "/ccache/watched/{abcdef,absent}");
                        grpc.missing("watched", List.of());
                        assertThat(queries)
                                .as(prometheus.errSoFar())
                                .allMatch(query -> api
                                        .get("/query?query=" + URLEncoder.encode(query, UTF_8))
                                        .json()
                                        .findValues("value")
                                        .stream()
                                        .anyMatch(sample ->
                                                !sample.get(1).asText().equals("NaN")));
                        assertThat(api.get("/rules").json().findValuesAsText("health"))
                                .containsOnly("ok");
                    });
        }
    }

    @Test
    void aSlowStartSaysWhatItWaitsFor() {
        try (Program.Running waiting = SHELL.shortLived()
                .start(
                        Program.CACHELEDGER,
                        "serve",
                        "--data",
                        "slow",
                        "--port",
                        "0",
                        "--bootstrap-servers",
                        "127.0.0.1:" + Scratch.port())) {
            Awaitility.await().until(() -> waiting.errSoFar().contains("still starting: connecting to Kafka"));
        }
    }

    @Test
    void theSystemdUnitIsValidAndWellConfined() throws IOException {
        String unit = Files.readString(DEPLOY.resolve("systemd/cacheledger.service"))
                .replace("/opt/cacheledger/bin/cacheledger", Program.CACHELEDGER);
        String file = Scratch.write(FOLDER.resolve("cacheledger.service"), unit).toString();
        assertThat(SHELL.run("systemd-analyze", "verify", file).ok().all()).doesNotContain("cacheledger.service");
        SHELL.run("systemd-analyze", "security", "--offline=true", "--threshold=15", file)
                .ok();
        Main.everyCommand(Terminal.system())
                .parseArgs(unit.replaceFirst("(?s).*?\nExecStart=\\S+ ([^\n]*).*", "$1")
                        .split(" ", -1));
    }

    private static JsonNode lineWith(Path log, String text) throws IOException {
        return Json.MAPPER.readTree(Files.readAllLines(log).stream()
                .filter(line -> line.contains(text))
                .findFirst()
                .orElseThrow());
    }

    private static Grpc grpc() throws IOException {
        return Grpc.to(
                server,
                TlsChannelCredentials.newBuilder()
                        .trustManager(LIVE.pem().toFile())
                        .build());
    }

    private static void awaitMetric(String line) {
        Awaitility.await()
                .untilAsserted(() -> assertThat(curl("admin", "/metrics").out()).contains("\n" + line));
    }

    private static void awaitError(String... texts) {
        Awaitility.await()
                .atMost(Duration.ofSeconds(30))
                .untilAsserted(() -> assertThat(server.running().errSoFar()).contains(texts));
    }

    private static Ran curl(String name, String path, String... more) {
        return SHELL.run(Program.join(
                List.of(
                        "curl",
                        "-sS",
                        "--cacert",
                        LIVE.pem().toString(),
                        "-H",
                        "Authorization: Bearer " + Guarded.token(name),
                        server.url() + path),
                more));
    }
}
