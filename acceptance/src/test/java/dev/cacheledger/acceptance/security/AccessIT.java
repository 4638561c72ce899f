package dev.cacheledger.acceptance.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.Certificate;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.access.Authenticator;
import dev.cacheledger.config.LiveConfig;
import dev.cacheledger.event.Selector;
import dev.cacheledger.http.Route;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.security.auth.x500.X500Principal;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class AccessIT {
    private static final List<String> ROLES = List.of("reader", "writer", "reviewer", "admin");

    private record Bearer(String token, X500Principal certificateSubject, String claimedName, String run)
            implements Authenticator.Credentials {}

    private final TestNode node = Guarded.node();
    private final String ns = TestNode.newNamespace();
    private final String api = "/v1/ns/" + ns;

    /** The expectation is worked out from the route's shape, not read from the server's own table. */
    @Test
    void everyRouteAdmitsExactlyTheRolesThatItShould() {
        for (Route route : node.node().routes()) {
            String path = route.pattern().replace("{namespace}", ns).replaceAll("\\{[^}]+}", "ab");
            String least = leastRole(route);
            Function<Http, Integer> status = http -> {
                Http.Answer answer =
                        http.send(route.method(), path, route.method().equals("GET") ? null : new byte[0]);
                // Some tools are refused with a status that they tolerate, and this header has the real one.
                String refused = answer.header("X-Ledger-Refused");
                return refused == null ? answer.status() : Integer.parseInt(refused);
            };
            if (least == null) {
                continue;
            }
            boolean anyGrant = least.equals("any");
            assertThat(status.apply(node.http().bearing("unknown")))
                    .as("%s with a wrong token", route)
                    .isEqualTo(401);
            assertThat(status.apply(node.http()) == 401)
                    .as("%s refuses no token", route)
                    .isNotEqualTo(anyGrant);
            assertThat(status.apply(as("stranger")) == 403)
                    .as("%s refuses another namespace's admin", route)
                    .isNotEqualTo(anyGrant);
            for (String role : ROLES) {
                int got = status.apply(as(role));
                assertThat(got == 401 || got == 403)
                        .as("%s refuses a %s", route, role)
                        .isEqualTo(ROLES.indexOf(role) < ROLES.indexOf(least));
            }
        }
    }

    /** Null for a route that is open, or that has a secret of its own. */
    private static String leastRole(Route route) {
        String pattern = route.pattern();
        // ActionsProtocolIT and DavProtocolIT cover the public routes that take a permit of their own.
        if (Set.of("OPTIONS", "MKCOL", "PROPFIND").contains(route.method())
                || pattern.matches(".*/(twirp/.*|blobs/entry|caches|\\.sccache_check|nix-cache-info)")
                || pattern.matches(
                        "/|/(healthz|readyz|openapi.yaml|env.sh|v1/sessions.*|v1/log/.*|registry/.*|hooks/.*|console/.*|internal/.*)")) {
            return null;
        } else if (pattern.matches("/metrics|/v1/namespaces|/v1/usage")) {
            return "any";
        } else if (pattern.endsWith("/reviews")) {
            return "reviewer";
        } else if (pattern.contains("/admin/") || pattern.endsWith("/export")) {
            return "admin";
        }
        return route.method().equals("GET") || pattern.matches(".*/(lookups|artifacts|artifacts/events)")
                ? "reader"
                : "writer";
    }

    @Test
    void aWriterInvalidatesOneKeyButSelectorsAndPurgesNeedAnAdmin() {
        String id = "'id':'" + "a".repeat(64) + "'";
        assertThat(Stream.of(id, id + ",'purge':true", "'writer':'x'")
                        .map(body -> as("reviewer")
                                .post(api + "/invalidations", "{" + body + "}")
                                .status()))
                .containsExactly(200, 403, 403);
        assertThat(as("admin")
                        .post(api + "/invalidations", "{'writer':'x','purge':true}")
                        .status())
                .isEqualTo(200);
    }

    @Test
    void theActorComesFromTheTokenAndAnonymousCallersGetTheirGrant() {
        String basic =
                "Basic " + Base64.getEncoder().encodeToString(("mallory:" + Guarded.token("writer")).getBytes(UTF_8));
        String value = "/v1/ns/public/value?part.key=" + ns;
        node.http()
                .with("Authorization", basic)
                .with("X-Ledger-Writer", "admin")
                .put(value, "x");
        assertThat(node.http().get(value.replace("value", "entry")).at("/winner/writer"))
                .isEqualTo("writer");
        Http.Answer refused = node.http().put(value, "y");
        assertThat(refused.status()).isEqualTo(401);
        assertThat(refused.header("WWW-Authenticate")).startsWith("Basic");
    }

    @Test
    void aBlobIsNotFoundByItsDigestInAnotherNamespace() {
        String hash = Digest.of(new byte[9]).hex();
        as("writer").put("/bazel/" + ns + "/cas/" + hash, new byte[9]);
        assertThat(as("stranger").get("/bazel/elsewhere/cas/" + hash).status()).isEqualTo(404);
    }

    @Test
    void aScopesBlobsAndResultsReachOthersOnlyOnceAReviewerPromotesThem() {
        String cas = "/bazel/" + ns + "/cas/" + Digest.of(new byte[9]).hex();
        String action = "/bazel/" + ns + "/ac/" + "1".repeat(64);
        as("pr").put(cas, new byte[9]);
        as("pr").put(action, "{\"a\":{\"csig\":\"" + Digest.of(new byte[9]).hex() + "\"}}");
        assertThat(Stream.of(
                                as("pr").get(action),
                                as("pr").get(cas),
                                as("reader").get(action),
                                as("reader").get(cas))
                        .map(Http.Answer::status))
                .containsExactly(200, 200, 404, 404);

        String review = "{'id':'" + as("reviewer").get(api + "/entries").at("/entries/0/id") + "'}";
        assertThat(as("pr").post(api + "/reviews", review).status()).isEqualTo(403);
        assertThat(as("reviewer").post(api + "/reviews", review).at("/outcome")).isEqualTo("applied");
        assertThat(as("pr").post(api + "/invalidations", "{'all':true}").status())
                .isEqualTo(200);
        assertThat(as("pr").post(api + "/invalidations", "{'all':true,'purge':true}")
                        .status())
                .isEqualTo(403);
        assertThat(Stream.of(action, cas).map(path -> as("reader").get(path).status()))
                .containsOnly(200);
    }

    @Test
    void aMintedTokenWorksOnceItsStanzaIsSavedAndABrokenFileChangesNothing() throws IOException {
        JsonNode minted = node.cli(ns)
                .run("token", "new: #runner", "--grant", "*=write", "--json")
                .ok()
                .json();
        Http holder = node.http().bearing(minted.get("token").asText());
        try {
            node.configure(Guarded.CONFIG + "  " + minted.get("stanza").asText());
            Awaitility.await()
                    .until(() -> holder.put(api + "/value?part.key=k", "x").status() == 200);
            assertThat(holder.get(api + "/history?part.key=k").text())
                    .contains("new: #runner")
                    .doesNotContain(minted.get("token").asText());
        } finally {
            node.configure(Guarded.CONFIG);
        }
        Awaitility.await().until(() -> holder.get(api + "/value?part.key=k").status() == 401);

        Path file = Scratch.write(Scratch.folder("config").resolve("c.yaml"), Guarded.CONFIG);
        LiveConfig live = new LiveConfig(file);
        for (String text : List.of("tokens: [", "", "tokens:\n", "namespaces: {}")) {
            Files.writeString(file, text);
            assertThat(catchThrowable(() -> live.reload(false)) != null)
                    .isEqualTo(text.isEmpty() || text.endsWith("["));
            assertThat(live.directory().isOpen()).isFalse();
            assertThat(live.directory()
                            .authenticate(new Bearer(Guarded.token("admin"), null, null, null), null)
                            .identified())
                    .isEqualTo(text.isEmpty() || text.endsWith("["));
        }
    }

    @Test
    void anOpenServerRefusesWhatAWebPageCouldSend() throws IOException {
        Http open = TestNode.shared().http();
        assertThat(Stream.of("https://evil.example", "null", "http://127.0.0.1:1")
                        .map(origin -> open.with("Origin", origin)
                                .post(api + "/invalidations", "{'all':true}")
                                .status()))
                .containsOnly(403);
        assertThat(open.with("Origin", open.base().toString())
                        .post(api + "/invalidations", "{'all':true}")
                        .status())
                .isEqualTo(200);
        try (Socket rebound = open.raw("GET " + api + "/entries HTTP/1.1\nHost: 127.0.0.1.evil.example\n\n")) {
            assertThat(Http.firstLine(rebound)).startsWith("HTTP/1.1 403");
        }
    }

    @Test
    void listeningBeyondLoopbackNeedsTokens() {
        assertThat(node.cli(ns).run("serve", "--host", "0.0.0.0").exiting(2).err())
                .contains("configure tokens", "--insecure");
    }

    @Test
    @Tag("clients")
    void aClientCertificateIsAnIdentityOverTls() throws IOException {
        Certificate server = Certificate.of("server", "rsa");
        Certificate runner = Certificate.of("runner", "ec");
        Certificate impostor = Certificate.of("runner", "ec");
        try (TestNode secure = new TestNode(
                        "tokens: [{name: runner-1, subject: CN=runner, grants: {'*': write}}]",
                        "--tls-cert",
                        server.pem().toString(),
                        "--tls-key",
                        server.key().toString(),
                        "--tls-client-ca",
                        runner.pem().toString())
                .start()) {
            Cli nobody = secure.cli(ns).with("CACHELEDGER_CA", server.pem().toString());
            Function<Certificate, Cli> as =
                    own -> nobody.with("CACHELEDGER_CERT", own.pem().toString())
                            .with("CACHELEDGER_KEY", own.key().toString());
            as.apply(runner).run("put", "k", "--value", "x").ok();
            assertThat(as.apply(runner)
                            .run("explain", "k", "--json")
                            .ok()
                            .json()
                            .at("/winner/writer")
                            .asText())
                    .isEqualTo("runner-1");
            assertThat(nobody.run("get", "k").exiting(3).err()).contains("send a token");
            as.apply(impostor).run("get", "k").exiting(3);
        }
    }

    @Test
    @Tag("clients")
    void aPullRequestThatUploadsFirstCannotPoisonMain() throws IOException {
        Path project = Scratch.folder("project");
        Scratch.write(project.resolve("a.c"), "int answer(void) { return 42; }\n");
        assertThat(Stream.of("pr", "pr", "writer", "writer").map(name -> compile(project, name)))
                .as("whether each build hit")
                .containsExactly(false, true, false, true);
        assertThat(node.clientOf(ns)
                        .token(Guarded.token("reader"))
                        .build()
                        .list(Selector.ANY)
                        .map(entry -> entry.winner().writer()))
                .containsOnly("writer");
    }

    private boolean compile(Path project, String name) {
        Program ccache = Program.in(project)
                .with("CCACHE_DIR", Scratch.folder("ccache").toString())
                .with("CCACHE_REMOTE_STORAGE", node.url() + "/ccache/" + ns + "|bearer-token=" + Guarded.token(name));
        ccache.run("ccache", "gcc", "-c", "a.c").ok();
        return ccache.run("ccache", "--print-stats").ok().out().contains("\ncache_miss\t0");
    }

    private Http as(String name) {
        return node.http().bearing(Guarded.token(name));
    }
}
