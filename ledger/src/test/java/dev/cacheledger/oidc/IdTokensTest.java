package dev.cacheledger.oidc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpServer;
import dev.cacheledger.access.Denied;
import dev.cacheledger.api.Json;
import dev.cacheledger.query.Unavailable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tokens that a real issuer would not make, and an issuer that fails. */
@SuppressWarnings("JavaUtilDate") // Nimbus takes no other.
class IdTokensTest {
    private static final List<RSAKey> KEYS =
            Stream.of("a", "b", "c").map(IdTokensTest::newKey).toList();

    private final AtomicInteger fetches = new AtomicInteger();
    private volatile List<JWK> published = List.of(KEYS.get(0));
    private volatile boolean down;
    private volatile Duration later = Duration.ZERO;
    private final IdTokens tokens =
            new IdTokens(this::issuers, () -> Instant.now().plus(later));
    private HttpServer server;
    private String url;

    @BeforeEach
    void serve() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        url = "http://127.0.0.1:" + server.getAddress().getPort();
        server.createContext("/", exchange -> {
            boolean keys = exchange.getRequestURI().getPath().equals("/keys");
            fetches.addAndGet(keys ? 1 : 0);
            byte[] body = Json.write(
                    keys ? new JWKSet(published).toJSONObject() : Map.of("issuer", url, "jwks_uri", url + "/keys"));
            exchange.sendResponseHeaders(down ? 500 : 200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void aWrongAudienceIssuerAlgorithmSignatureOrTimeIsRefusedAndSaysWhich() throws JOSEException {
        RSAKey key = KEYS.get(0);
        Date past = Date.from(Instant.now().minusSeconds(40));
        Date future = Date.from(Instant.now().plusSeconds(120));
        SignedJWT symmetric = new SignedJWT(new JWSHeader(JWSAlgorithm.HS256), claims().build());
        symmetric.sign(new MACSigner(key.toRSAPublicKey().getEncoded()));
        assertThat(verify(sign(key, claims()))).isEqualTo("ci");
        Map.of(
                        sign(key, claims().audience("other")), "audience",
                        sign(key, claims().issuer(url + "/")), "issuer",
                        sign(key, JWSAlgorithm.RS384, claims()), "algorithm",
                        symmetric.serialize(), "algorithm",
                        new PlainJWT(claims().build()).serialize(), "not a signed JWT",
                        sign(new RSAKey.Builder(KEYS.get(1)).keyID("a").build(), claims()), "not signed by a key",
                        sign(key, claims().expirationTime(past)), "expired",
                        sign(key, claims().expirationTime(null)), "no expiry",
                        sign(key, claims().notBeforeTime(future)), "not valid yet",
                        sign(key, claims().subject("stranger")), "no rule matches the ID token: sub='stranger'")
                .forEach((token, why) -> assertThatThrownBy(() -> verify(token))
                        .cause()
                        .isInstanceOf(Denied.class)
                        .hasMessageContaining(why));
        assertThat(fetches).hasValue(1);
    }

    @Test
    void eachNewKeyIsTakenUpAtOnceAndAFloodOfUnknownOnesFetchesLittle() {
        for (RSAKey key : KEYS) {
            published = List.of(key);
            assertThat(verify(sign(key, claims()))).isEqualTo("ci");
        }
        String retired = sign(KEYS.get(0), claims());
        assertThat(Stream.generate(() -> tokens.identify(retired)).limit(200).toList())
                .allSatisfy(answer -> assertThatThrownBy(answer::join).hasCauseInstanceOf(Denied.class));
        assertThat(fetches).hasValueLessThan(10);
    }

    @Test
    void theLastGoodKeysOutlastAnOutageOfADayAndARetiredKeyEnds() {
        String token = sign(KEYS.get(0), claims());
        verify(token);
        down = true;
        later = Duration.ofHours(1);
        assertThat(List.of(verify(token), verify(token))).containsOnly("ci");
        assertThatThrownBy(() -> verify(sign(KEYS.get(1), claims()))).hasCauseInstanceOf(Unavailable.class);
        later = Duration.ofHours(25);
        assertThatThrownBy(() -> verify(token)).hasCauseInstanceOf(Unavailable.class);
        down = false;
        verify(token);

        published = List.of(KEYS.get(1));
        later = later.plusMinutes(6);
        assertThatThrownBy(() -> verify(token)).hasCauseInstanceOf(Denied.class);
    }

    @Test
    void aMangledTokenIsRefusedAndNeverQuoted() {
        Random random = new Random(17);
        String token = sign(KEYS.get(0), claims());
        for (int i = 0; i < 2000; i++) {
            // The header is left alone, since another key id costs a fetch. Base64's last character has spare bits.
            int at = random.nextInt(token.indexOf('.'), token.length() - 2);
            String mangled = token.substring(0, at)
                    + (token.charAt(at) == 'A' ? 'Q' : 'A')
                    + token.substring(random.nextBoolean() ? at + 1 : token.length());
            assertThatThrownBy(() -> verify(mangled))
                    .cause()
                    .isInstanceOf(Denied.class)
                    .hasMessageNotContaining(token.substring(0, 20));
        }
    }

    private String verify(String token) {
        return tokens.identify(token).join().author().actor();
    }

    private List<Issuer> issuers() {
        return List.of(new Issuer(url, "cacheledger", "RS256", Map.of(), List.of(IssuerTest.rule("sub=job"))));
    }

    private JWTClaimsSet.Builder claims() {
        return new JWTClaimsSet.Builder()
                .issuer(url)
                .audience("cacheledger")
                .subject("job")
                .expirationTime(Date.from(Instant.now().plusSeconds(300)));
    }

    private static String sign(RSAKey key, JWTClaimsSet.Builder claims) {
        return sign(key, JWSAlgorithm.RS256, claims);
    }

    private static String sign(RSAKey key, JWSAlgorithm algorithm, JWTClaimsSet.Builder claims) {
        try {
            SignedJWT jwt = new SignedJWT(
                    new JWSHeader.Builder(algorithm).keyID(key.getKeyID()).build(), claims.build());
            jwt.sign(new RSASSASigner(key));
            return jwt.serialize();
        } catch (JOSEException e) {
            throw new AssertionError(e);
        }
    }

    private static RSAKey newKey(String id) {
        try {
            return new RSAKeyGenerator(2048).keyID(id).generate();
        } catch (JOSEException e) {
            throw new AssertionError(e);
        }
    }
}
