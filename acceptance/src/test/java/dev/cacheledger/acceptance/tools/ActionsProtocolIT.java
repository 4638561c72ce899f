package dev.cacheledger.acceptance.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jwt.SignedJWT;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.proto.actions.CreateRequest;
import dev.cacheledger.proto.actions.CreateResponse;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

class ActionsProtocolIT {
    private static final String SERVICE = "/twirp/github.actions.results.api.v1.CacheService/";

    private final String ns = TestNode.newNamespace();
    private final Http nobody = Guarded.node().http();
    private final Http writer = as("writer");

    @Test
    void anExactKeyComesFirstThenTheNewestUnderEachPrefixInTurn() {
        List.of("a-2", "a-1", "a-1-more", "b-1", "A-9").forEach(key -> save(writer, key));
        assertThat(find(writer, "a-1", "b-")).isEqualTo("a-1");
        assertThat(find(writer, "a-", "b-1")).isEqualTo("a-1-more");
        assertThat(find(writer, "c", "d", "b-", "a-2")).isEqualTo("b-1");
        assertThat(find(writer, "a-3")).isEmpty();
        assertThat(call(writer, "GetCacheEntryDownloadURL", "'key':'a-1','version':'other'")
                        .text())
                .isEqualTo("{\"ok\":false}");

        as("admin").post("/v1/ns/" + ns + "/invalidations", "{'parts':{'key':'a-1-more'}}");
        assertThat(find(writer, "a-")).isEqualTo("a-1");
    }

    @Test
    void aScopeFindsItsOwnEntriesFirstAndNobodyElseFindsThem() {
        save(as("pr"), "a-own");
        save(writer, "a-main");
        save(writer, "b-main");
        assertThat(List.of(
                        find(as("pr"), "a-new", "a-"),
                        find(as("pr"), "a-main", "a-"),
                        find(as("pr"), "b-"),
                        find(writer, "a-own", "a-")))
                .containsExactly("a-own", "a-main", "b-main", "a-main");
    }

    @Test
    void theFirstToReserveAKeyWins() {
        String url = create(writer, "k").at("/signed_upload_url");
        assertThat(create(as("admin"), "k").at("/code")).isEqualTo("already_exists");
        upload(url, "", "k");
        assertThat(commit(as("admin"), "k", 1).status()).as("another's upload").isEqualTo(404);
        assertThat(find(writer, "k")).as("before the commit").isEmpty();

        assertThat(commit(writer, "k", 1).json().get("entry_id").textValue()).matches("\\d+");
        assertThat(create(writer, "k").status()).isEqualTo(409);
        assertThat(upload(url, "", "late").status()).isEqualTo(404);
    }

    @Test
    void blocksComeInAnyOrderAndAWrongUploadFreesItsKey() {
        for (String wrong : List.of("<Latest>YQ==</Latest>", "<Latest>YQ==</Latest><Latest>../missing</Latest>", "")) {
            String url = create(writer, "k").at("/signed_upload_url");
            upload(url, "&comp=block&blockid=Yg%3D%3D", "world");
            assertThat(upload(url, "&comp=block&blockid=YQ%3D%3D", "hello ").header("x-ms-request-id"))
                    .isNotNull();
            upload(
                    url,
                    "&comp=blocklist",
                    "<?xml version=\"1.0\"?><BlockList>"
                            + (wrong.isEmpty() ? "<Latest>YQ==</Latest><Latest>Yg==</Latest>" : wrong)
                            + "</BlockList>");
            assertThat(commit(writer, "k", 11).status()).isEqualTo(wrong.isEmpty() ? 200 : 400);
        }
        Http download = at(lookUp(writer, "k").at("/signed_download_url"));
        assertThat(download.get("").text()).isEqualTo("hello world");
        assertThat(download.with("Range", "bytes=6-").get("").text()).isEqualTo("world");
        assertThat(download.with("x-ms-range", "bytes=1-2").get("").header("Content-Range"))
                .isEqualTo("bytes 1-2/11");
        assertThat(download.with("Range", "bytes=11-").get("").status()).isEqualTo(416);
    }

    @Test
    void aSignedUrlGrantsOneThingUntilThatIsWithdrawnOrItsSessionEnds() {
        String upload = create(writer, "other").at("/signed_upload_url");
        save(writer, "k");
        String download = lookUp(writer, "k").at("/signed_download_url");
        assertThat(Stream.of(
                                at(upload).get(""),
                                at(download).put("", "x"),
                                at(download.replace("sig=read_e", "sig=read_f")).get(""))
                        .map(Http.Answer::status))
                .containsOnly(403);
        assertThat(nobody.bearing(download.split("sig=", -1)[1])
                        .get("/v1/ns/" + ns + "/entries")
                        .status())
                .isEqualTo(401);

        Http job = nobody.bearing(writer.post("/v1/sessions", "{'ttl':'2s'}").at("/token"));
        Http brief = at(lookUp(job, "k").at("/signed_download_url"));
        Awaitility.await().until(() -> brief.get("").text().contains("the URL has expired"));

        assertThat(at(download).get("").text()).isEqualTo("k");
        as("admin").post("/v1/ns/" + ns + "/invalidations", "{'all':true}");
        assertThat(at(download).get("").status()).isEqualTo(404);
    }

    /** sccache speaks protobuf, and begins by writing a key of its own. */
    @Test
    void protobufIsAnsweredInKindAndAReaderIsToldWhyItCannotWrite() throws IOException {
        BiFunction<Http, String, Http.Answer> create = (who, key) -> who.with("Content-Type", "application/protobuf")
                .send(
                        "POST",
                        "/actions/" + ns + SERVICE + "CreateCacheEntry",
                        CreateRequest.newBuilder()
                                .setKey(key)
                                .setVersion("v")
                                .build()
                                .toByteArray());
        assertThat(CreateResponse.parseFrom(create.apply(writer, "k").bytes()).getSignedUploadUrl())
                .contains("?sig=");
        assertThat(CreateResponse.parseFrom(create.apply(as("reader"), "j").bytes())
                        .getMessage())
                .startsWith("cache write denied:");
        assertThat(create.apply(as("mistyped"), "sccache/.sccache_check").at("/code"))
                .isEqualTo("already_exists");
    }

    @Test
    void theTokenOfAJobIsAJwtToBuildKit() throws Exception {
        String token = Guarded.node()
                .cli(ns)
                .with("CACHELEDGER_TOKEN", Guarded.token("pr"))
                .run("env", "--json")
                .ok()
                .json()
                .get("CACHELEDGER_ACTIONS_TOKEN")
                .asText();
        assertThat(SignedJWT.parse(token).getPayload().toJSONObject())
                .containsKeys("exp", "nbf")
                .containsEntry(
                        "ac",
                        "[{\"Scope\":\"cacheledger/pr\",\"Permission\":3},{\"Scope\":\"cacheledger\",\"Permission\":1}]");
        assertThat(nobody.bearing(token)
                        .post(SERVICE + "CreateCacheEntry", "{'key':'k','version':'v'}")
                        .at("/signed_upload_url"))
                .contains("/actions/" + ns + "/");
    }

    @Test
    void aDeadJobLosesItsKeyAndCannotWriteLater() {
        try (TestNode impatient = new TestNode("slowTimeout: 1s").start()) {
            String caches = "/actions/" + ns + "/_apis/artifactcache/caches";
            Http job = impatient.http().with("Content-Range", "bytes 0-0/*");
            Supplier<Http.Answer> reserve = () -> impatient.http().post(caches, "{'key':'k','version':'v'}");
            String dead = caches + "/" + reserve.get().at("/cacheId");
            assertThat(reserve.get().at("/typeKey")).contains("AlreadyExists");

            String alive = caches + "/"
                    + Awaitility.await()
                            .until(reserve::get, answer -> answer.status() == 201)
                            .at("/cacheId");
            assertThat(Stream.of(dead, alive)
                            .map(path -> job.send("PATCH", path, new byte[1]).status()))
                    .containsExactly(404, 204);
            assertThat(Stream.of(dead, alive)
                            .map(path ->
                                    impatient.http().post(path, "{'size':1}").status()))
                    .containsExactly(404, 204);
        }
    }

    @Test
    void aSlowPartKeepsItsReservation() throws Exception {
        try (TestNode impatient = new TestNode("slowTimeout: 1s").start();
                Socket job = new Socket("127.0.0.1", impatient.url().getPort())) {
            String caches = "/actions/" + ns + "/_apis/artifactcache/caches";
            Supplier<Http.Answer> reserve = () -> impatient.http().post(caches, "{'key':'k','version':'v'}");
            String upload = caches + "/" + reserve.get().at("/cacheId");
            int parts = 20;
            byte[] part = new byte[64 * 1024];
            int size = parts * part.length;
            job.getOutputStream()
                    .write(("PATCH " + upload + " HTTP/1.1\r\nHost: localhost\r\nContent-Range: bytes 0-" + (size - 1)
                                    + "/*\r\nContent-Length: " + size + "\r\n\r\n")
                            .getBytes(UTF_8));
            for (int i = 0; i < parts; i++) {
                assertThat(reserve.get().status()).isEqualTo(409);
                job.getOutputStream().write(part);
                Thread.sleep(150);
            }
            assertThat(job.getInputStream().readNBytes(12)).asString(UTF_8).endsWith("204");
            assertThat(impatient.http().post(upload, "{'size':" + size + "}").status())
                    .isEqualTo(204);
        }
    }

    @Test
    void aSignedUrlHasTheSchemeThatAProxyNames() {
        assertThat(create(writer.with("X-Forwarded-Proto", "https"), "k").at("/signed_upload_url"))
                .startsWith("https://");
    }

    private Http as(String name) {
        return Guarded.node().http().bearing(Guarded.token(name));
    }

    private static Http at(String url) {
        return new Http(URI.create(url), Map.of());
    }

    private Http.Answer call(Http who, String method, String fields) {
        return who.post("/actions/" + ns + SERVICE + method, "{" + fields + "}");
    }

    private Http.Answer create(Http who, String key) {
        return call(who, "CreateCacheEntry", "'key':'" + key + "','version':'v'");
    }

    private static Http.Answer upload(String url, String query, String body) {
        return at(url).put(query, body);
    }

    private Http.Answer commit(Http who, String key, int size) {
        return call(who, "FinalizeCacheEntryUpload", "'key':'" + key + "','version':'v','size_bytes':" + size);
    }

    private void save(Http who, String key) {
        assertThat(upload(create(who, key).at("/signed_upload_url"), "", key).status())
                .isEqualTo(201);
        assertThat(commit(who, key, key.length()).status()).isEqualTo(200);
    }

    private Http.Answer lookUp(Http who, String key, String... restoreKeys) {
        return call(
                who,
                "GetCacheEntryDownloadURL",
                "'key':'" + key + "','version':'v','restore_keys':"
                        + Stream.of(restoreKeys).map(one -> "'" + one + "'").toList());
    }

    private String find(Http who, String key, String... restoreKeys) {
        return lookUp(who, key, restoreKeys).at("/matched_key");
    }
}
