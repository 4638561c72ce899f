package dev.cacheledger.acceptance.tools;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.cacheledger.acceptance.fixture.Certificate;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.api.Headers;
import dev.cacheledger.api.Json;
import dev.cacheledger.api.ReaderView;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.node.Ports;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShaIT extends NodeTest {
    private final String directory = "/shadir/" + ns + "/pypi:a=1";
    private final AtomicReference<String> atOrigin = new AtomicReference<>("v1");
    private HttpServer origin;
    private String url;

    @BeforeEach
    void startOrigin() throws IOException {
        origin = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        origin.createContext("/", exchange -> {
            byte[] body = utf8(requireNonNullElse(atOrigin.get(), "down"));
            exchange.sendResponseHeaders(atOrigin.get() == null ? 500 : 200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        origin.start();
        url = "http://127.0.0.1:" + origin.getAddress().getPort() + "/file.tar";
    }

    @AfterEach
    void stopOrigin() {
        origin.stop(0);
    }

    @Test
    void shacacheNamesBytesByTheirSha512AndClosesEveryConnection() {
        Http.Answer created = http.send("POST", "/shacache/" + ns, utf8("v1"));
        assertThat(List.of(created.status(), created.text())).isEqualTo(List.of(201, sha512("v1")));
        List<Http.Answer> answers = Stream.of(sha512("v1"), sha512("v2"), "short")
                .map(hash -> http.get("/shacache/" + ns + "/" + hash))
                .toList();
        assertThat(answers).extracting(Http.Answer::status).containsExactly(200, 404, 400);
        assertThat(answers).extracting(answer -> answer.header("Connection")).containsOnly("close");
    }

    @Test
    void aKeyListsItsEntriesVerbatimTheBestFirstAndWithoutTheInvalidated() {
        String expired = entry("old", ",  \"expiration_date\": \"2011-05-01 10:10\"");
        String arm = entry("arm", ", \"architecture\": \"arm\"");
        assertThat(http.get(directory).status()).isEqualTo(404);
        assertThat(Stream.of(
                        add("a", expired, ""),
                        add("a", arm, "AQ=="),
                        add("a", arm, "Ag==\n"),
                        add("bad", entry("bad", ""), "")))
                .containsOnly(201);
        http.with(Headers.WRITER, "listing").get(directory);
        assertThat(client.preview(Invalidation.of(Selector.ANY.withWriter("bad")))
                        .readers())
                .extracting(ReaderView::actor)
                .containsExactly("listing");
        client.invalidate(Invalidation.of(Selector.ANY.withWriter("bad")));

        assertThat(http.get(directory).json())
                .isEqualTo(Json.MAPPER.valueToTree(
                        List.of(List.of(arm, "AQ=="), List.of(arm, "Ag=="), List.of(expired, ""))));
        assertThat(client.list(Selector.ANY).findFirst().orElseThrow().winner().attributes())
                .isEqualTo(Map.of("architecture", "arm"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"{}", "['{}','']", "['no json','']", "['E']", "['E','***']", "['E','','']", "[{},'']"})
    void aMalformedEntryIsA400(String body) {
        String valid = entry("x", "").replace("\"", "\\\"");
        assertThat(http.put(directory, body.replace('\'', '"').replace("E", valid))
                        .status())
                .isEqualTo(400);
    }

    @Test
    @Tag("clients")
    void anEntrySignedWithOpensslIsTrustedOnlyByThoseWhoTrustItsCertificate() throws IOException {
        Certificate signer = Certificate.of("signer", "rsa");
        Certificate other = Certificate.of("other", "rsa");
        String md5 = Digest.Algorithm.MD5.of(utf8(url)).hex();
        String text = entry("cached", ", \"urlmd5\": \"" + md5 + "\"");
        byte[] pair = Json.write(List.of(text, signer.sign("sha1", text)));
        http.send("POST", "/shacache/" + ns, utf8("cached"));
        http.put("/shadir/" + ns + "/file-urlmd5:" + md5, pair);
        http.put(
                "/shadir/" + ns + "/file-urlmd5:"
                        + Digest.Algorithm.MD5.of(utf8(url + "2")).hex(),
                pair);

        assertThat(fetch("--trust", signer.pem().toString())).isEqualTo("cached");
        assertThat(fetch("--trust", other.pem().toString())).isEqualTo("v1");
        assertThat(cli.run("fetch", url + "2", "--trust", signer.pem().toString())
                        .ok()
                        .out())
                .as("moved to another URL")
                .isEqualTo("v1");
        atOrigin.set(null);
        assertThat(cli.run("fetch", url, "--trust", other.pem().toString())
                        .exiting(3)
                        .out())
                .as("no fallback to an untrusted claim")
                .isEmpty();

        atOrigin.set("v2");
        cli.run(other.signing("fetch", url, "--upload", "--trust", other.pem().toString()))
                .ok();
        atOrigin.set("v3");
        assertThat(fetch("--trust", other.pem().toString())).isEqualTo("v2");
    }

    @Test
    void aLiveClaimIsServedFromTheCache() {
        assertThat(fetch()).isEqualTo("v1");
        atOrigin.set("v2");
        assertThat(fetch("--upload")).isEqualTo("v2");
        atOrigin.set("v3");
        assertThat(fetch()).isEqualTo("v2");
    }

    @Test
    void anExpiredClaimIsOnlyAFallback() {
        fetch("--upload", "--ttl", "1ms");
        after(Instant.now());
        atOrigin.set("v2");
        assertThat(fetch()).isEqualTo("v2");
        atOrigin.set(null);
        Ran fallback = cli.run("fetch", url).ok();
        assertThat(fallback.out()).isEqualTo("v1");
        assertThat(fallback.err()).contains("expired copy");
    }

    @Test
    void aHashTakesTheBlobStoresCopyAndRefusesOtherBytes() {
        http.send("POST", "/shacache/" + ns, utf8("cached"));
        assertThat(fetch("--sha512", sha512("cached"))).isEqualTo("cached");
        assertThat(fetch("--sha512", sha512("v1"))).isEqualTo("v1");
        assertThat(cli.run("fetch", url, "--sha512", sha512("other")).exiting(3).out())
                .isEmpty();
    }

    @Test
    void withTheServerDownTheOriginIsUsedWithOneWarning() {
        Ran ran = cli.run("fetch", url, "--upload", "--url", "http://127.0.0.1:" + Ports.claim(Ports.loopback(0), ""))
                .ok();
        assertThat(ran.out()).isEqualTo("v1");
        assertThat(ran.err()).hasLineCount(1);
    }

    private String fetch(String... options) {
        return cli.run(Program.join(List.of("fetch", url), options)).ok().out();
    }

    private int add(String writer, String entry, String signature) {
        return http.with(Headers.WRITER, writer)
                .put(directory, Json.write(List.of(entry, signature)))
                .status();
    }

    private static String entry(String file, String more) {
        return "{\"sha512\": \"" + sha512(file) + "\"" + more + "}";
    }

    private static String sha512(String text) {
        return Digest.Algorithm.SHA512.of(utf8(text)).hex();
    }
}
