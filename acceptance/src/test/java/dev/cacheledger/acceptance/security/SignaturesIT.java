package dev.cacheledger.acceptance.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.cacheledger.acceptance.fixture.Certificate;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.api.Headers;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("clients")
class SignaturesIT extends NodeTest {
    private static final Certificate ALICE = Certificate.of("first", "ed25519");
    private static final Certificate BOB = Certificate.of("second", "ec");
    private static final String EXPIRY = "2099-01-01T00:00:00.000Z";

    private final Key key = client.key("k");

    @ParameterizedTest
    @CsvSource({"rsa, sha256", "ec, sha256", "ed25519,"})
    void aSignatureMadeWithOpensslVerifiesUnlessAnythingItCoversChanges(String kind, String hash) throws IOException {
        Certificate signer = Certificate.of("signer", kind);
        String statement = "cacheledger-claim/1\nid " + key.id() + "\ndigest " + Digest.of(utf8("x")) + "\nexpires "
                + EXPIRY + "\nattr arch=arm\n";
        String good = "part.key=k&attr.arch=arm&expiresAt=" + EXPIRY + "&signature="
                + URLEncoder.encode(signer.sign(hash, statement), UTF_8);
        ReadOptions trusting = ReadOptions.DEFAULT.withTrust(signer.trusted());

        http.put(api + "/value?" + good, "tampered");
        http.put(api + "/value?" + good.replace("arm", "x86"), "x");
        http.put(api + "/value?" + good.replace("2099", "2100"), "x");
        http.put(api + "/value?" + good.replace("key=k", "key=moved"), "x");
        assertThat(List.of(read(key, trusting), read(client.key("moved"), trusting)))
                .containsOnly("untrusted");

        http.put(api + "/value?" + good, "x");
        assertThat(read(key, trusting)).isEqualTo("x");
        assertThat(read(key, ReadOptions.DEFAULT.withTrust(BOB.trusted()))).isEqualTo("untrusted");
        client.redirect(client.key("alias"), key);
        assertThat(read(client.key("alias"), trusting)).isEqualTo("untrusted");
    }

    @Test
    void twoPartiesMustAgreeAndOneSigningTwiceIsNotTwo() {
        String[] get = {
            "get", "k", "--trust", ALICE.pem().toString(), "--trust", BOB.pem().toString(), "--min-signers", "2"
        };
        cli.run(BOB.signing("put", "k", "--value", "x", "--ttl", "1h")).ok();
        cli.run(BOB.signing("sign", "k")).ok();
        assertThat(cli.run(get).exiting(1).err()).contains("untrusted");
        cli.run(ALICE.signing("sign", "k")).ok();
        assertThat(cli.run(get).ok().out()).isEqualTo("x");
        assertThat(client.entry(key, ReadOptions.DEFAULT).claims()).hasSize(1);
    }

    @Test
    void renewingAClaimDoesNotExtendWhatWasSigned() {
        cli.run(ALICE.signing("put", "k", "--value", "x", "--ttl", "1h")).ok();
        cli.run("put", "k", "--value", "x").ok();
        ReadOptions later = ReadOptions.DEFAULT.withAt(Instant.now().plus(Duration.ofHours(2)));
        assertThat(List.of(read(key, later), read(key, later.withTrust(ALICE.trusted()))))
                .containsExactly("x", "stale");
    }

    @Test
    void aNamespaceCanDemandSignaturesOfEveryReader() {
        try (TestNode strict =
                new TestNode("namespaces: {'*': {trust: {certificates: ['" + ALICE.pem() + "']}}}").start()) {
            strict.cli(ns).run("put", "k", "--value", "unsigned").ok();
            assertThat(strict.cli(ns).run("explain", "k").exiting(1).out()).contains("not signed by enough");
            strict.cli(ns).run(ALICE.signing("put", "k", "--value", "signed")).ok();
            assertThat(strict.http().get(api + "/value?part.key=k").text()).isEqualTo("signed");
        }
    }

    /** A server that ignores the reader's demands, and for any key answers with what it has under "k". */
    @Test
    void theClientCatchesAServerThatLies() throws IOException {
        HttpServer liar = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        liar.createContext("/", exchange -> {
            Http.Answer truth = http.get(exchange.getRequestURI().getPath() + "?part.key=k");
            Stream.of(Headers.DIGEST, Headers.STATUS)
                    .filter(name -> truth.header(name) != null)
                    .forEach(name -> exchange.getResponseHeaders().add(name, truth.header(name)));
            exchange.sendResponseHeaders(200, truth.bytes().length);
            exchange.getResponseBody().write(truth.bytes());
            exchange.close();
        });
        liar.start();
        try {
            cli.run(ALICE.signing("put", "k", "--value", "x")).ok();
            Cli misled = cli.with(
                    "CACHELEDGER_URL", "http://127.0.0.1:" + liar.getAddress().getPort());
            misled.run("get", "k", "--trust", ALICE.pem().toString()).ok();
            assertThat(misled.run("get", "other", "--trust", ALICE.pem().toString())
                            .exiting(1)
                            .out())
                    .isEmpty();
            assertThat(misled.run("get", "k", "--trust", BOB.pem().toString())
                            .exiting(1)
                            .out())
                    .isEmpty();
        } finally {
            liar.stop(0);
        }
    }

    @Test
    void aKeyThatIsNotTheCertificatesIsRefused() {
        assertThat(cli.run(new Certificate(ALICE.key(), BOB.pem()).signing("put", "k", "--value", "x"))
                        .exiting(2)
                        .err())
                .contains("does not belong");
    }
}
