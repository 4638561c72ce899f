package dev.cacheledger.acceptance.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.EventView;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpIT extends NodeTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "GET|/value||key",
                "GET|/value?part.a=1&id=x||key",
                "GET|/value?id=xyz||id",
                "GET|/value?part.a=||part.a",
                "GET|/value?part.a=1&part.a=2||part.a",
                "GET|/value?part.a=%ff||part.a",
                "GET|/value?part.a=1&at=yesterday||at",
                "GET|/value?part.a=1&minWriters=0||minWriters",
                "GET|/value?part.a=1&allowStale=maybe||allowStale",
                "GET|/value?part.a=1&reviewedonly=true||reviewedonly",
                "GET|/entries?limit=5000||limit",
                "GET|/entries?next=x||next",
                "PUT|/value?part.a=1&ttl=7||ttl",
                "PUT|/value?part.a=1&ttl=0s||ttl",
                "PUT|/value?part.a=1&mode=last||mode",
                "PUT|/value?part.a=1&expect=abc||expect",
                "POST|/invalidations|{}|selector",
                "POST|/invalidations||body",
                "POST|/invalidations|null|body",
                "POST|/invalidations|{'all':true|body",
                "POST|/invalidations|{'all':true}{}|body",
                "POST|/invalidations|{'all':true,'writter':'a'}|writter",
                "POST|/invalidations|{'all':true,'writer':''}|writer",
                "POST|/invalidations|{'since':'noon'}|since",
                "POST|/invalidations|{'parts':['a']}|parts",
                "POST|/invalidations|{'parts':{'a':null}}|part.a",
                "POST|/invalidations?dryRun=true|{'all':true}|dryRun",
                "POST|/reviews|{}|id",
                "POST|/redirects|{'from':{'parts':{'a':'1'}}}|to",
                "POST|/lookups|{'keys':[{'parts':{'a':'1'}},{}]}|keys[1]",
            })
    void badInputIsA400ThatNamesTheField(String method, String path, String body, String field) {
        Http.Answer answer = http.send(method, api + path, body == null ? null : utf8(body.replace('\'', '"')));
        assertThat(answer.status()).as(answer.text()).isEqualTo(400);
        assertThat(answer.header("Content-Type")).isEqualTo("application/problem+json");
        assertThat(answer.at("/field")).isEqualTo(field);
        assertThat(client.list(Selector.ANY)).isEmpty();
    }

    @Test
    void awkwardTextRoundTripsInPartsAndNames() {
        String text = "a/b c%2F+&=?#é😀\"<\\";
        Key key = client.key(Map.of("ü/ %", text + "\n"));
        node.clientOf(ns).writer(text).run(text).build().put(key, utf8("x"));
        EntryView entry = client.entry(key.id(), ReadOptions.DEFAULT);
        assertThat(entry.parts()).isEqualTo(key.parts());
        assertThat(List.of(entry.winner().writer(), entry.winner().run())).containsOnly(text);
    }

    @Test
    void theLongestKeyFitsInAUrl() {
        Key key = client.key(
                IntStream.range(0, 4).boxed().collect(Collectors.toMap(i -> "p" + i, i -> "é".repeat(2046))));
        client.put(key, utf8("x"));
        assertThat(read(key)).isEqualTo("x");
        assertThat(http.get(api + "/value?part.a=" + "x".repeat(100_000)).status())
                .isEqualTo(414);
    }

    @Test
    void theActorIsTheWriterHeaderOrElseTheBasicUser() {
        http.with("Authorization", "Basic " + Base64.getEncoder().encodeToString(utf8("runner-7:")))
                .put(api + "/value?part.key=k", "x");
        http.put(api + "/value?part.key=k", "x");
        assertThat(client.history(client.key("k")).map(EventView::actor)).containsExactly("runner-7", "anonymous");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 4096, 4097, 3_000_000})
    void headGivesTheTrueLengthAndOnlyLargeValuesAreFiles(int size) {
        http.put(api + "/value?part.key=k", Scratch.bytes(1, size));
        assertThat(http.send("HEAD", api + "/value?part.key=k", null).header("Content-Length"))
                .isEqualTo(String.valueOf(size));
        assertThat(http.get(api + "/value?part.key=k").bytes()).isEqualTo(Scratch.bytes(1, size));
        assertThat(Scratch.files(node.data.resolve("blobs").resolve(ns))).hasSize(size > 4096 ? 1 : 0);
    }

    @Test
    void aMissSaysWhy() {
        Http.Answer miss = http.get(api + "/value?part.key=k");
        assertThat(List.of(miss.status(), miss.at("/status"), miss.at("/reason")))
                .isEqualTo(List.of(404, "miss", "absent"));
    }

    @Test
    void anUploadInTinyChunksArrivesWhole() throws IOException {
        byte[] chunks = "1\r\nx\r\n".repeat(100_000).getBytes(UTF_8);
        try (Socket socket = http.raw("PUT /v1/ns/" + ns
                + "/value?part.key=tiny HTTP/1.1\nHost: localhost\nTransfer-Encoding: chunked\n\n")) {
            socket.getOutputStream().write(chunks);
            socket.getOutputStream().write("0\r\n\r\n".getBytes(UTF_8));
            assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
                    .isEqualTo("HTTP/1.1 200");
        }
        assertThat(client.get(client.key("tiny"))).contains("x".repeat(100_000).getBytes(UTF_8));
    }

    @Test
    void aCutOffUploadLeavesNoEntryAndNoFile() throws IOException {
        Path staging = node.data.resolve("staging");
        try (Socket socket =
                http.raw("PUT " + api + "/value?part.key=k HTTP/1.1\nHost: 127.0.0.1\nContent-Length: 9000000\n\n")) {
            socket.getOutputStream().write(new byte[3_000_000]);
            Awaitility.await().untilAsserted(() -> assertThat(staging).isNotEmptyDirectory());
        }
        Awaitility.await().untilAsserted(() -> assertThat(staging).isEmptyDirectory());
        assertThat(client.history(client.key("k"))).isEmpty();
        assertThat(node.data.resolve("blobs").resolve(ns)).doesNotExist();
    }

    @Test
    void aBodyIsAskedForOnlyIfItWillBeTaken() throws IOException {
        String head = "PUT /gradle/" + ns + "/abc HTTP/1.1\nHost: 127.0.0.1\nExpect: 100-continue\n";
        try (Socket socket = http.raw(head + "Content-Length: 99999999999999\n\n")) {
            assertThat(Http.firstLine(socket)).startsWith("HTTP/1.1 413");
        }
        try (Socket socket = http.raw(head + "Transfer-Encoding: chunked\n\n")) {
            assertThat(Http.firstLine(socket)).isEqualTo("HTTP/1.1 100 Continue");
            socket.getOutputStream().write(utf8("2\r\nhi\r\n0\r\n\r\n"));
            assertThat(Http.firstLine(socket)).isEqualTo("HTTP/1.1 200 OK");
        }
        assertThat(http.get("/gradle/" + ns + "/abc").text()).isEqualTo("hi");
    }

    @Test
    void aRefusalReachesAClientThatSendsItsWholeBodyFirst() {
        assertThat(http.put(api + "/value?part.key=k&ttl=x", new byte[20_000_000])
                        .status())
                .isEqualTo(400);
        assertThat(http.send("POST", api + "/lookups", new byte[5_000_000]).status())
                .isEqualTo(413);
    }

    @ParameterizedTest
    @CsvSource({"ccache, ab/cdef, second", "gradle, 0123abcd, first", "maven, v1.1/org.acme/app/0123/app.jar, second"})
    void aToolsEveryUploadIs200AndItsModeDecidesWhatIsServed(String tool, String key, String served) {
        String path = "/" + tool + "/" + ns + "/" + key;
        assertThat(http.get(path).status()).isEqualTo(404);
        assertThat(Stream.of("first", "first", "second")
                        .map(value -> http.put(path, value).status()))
                .containsOnly(200);
        assertThat(http.get(path).text()).isEqualTo(served);
        client.invalidate(Invalidation.of(Selector.ANY.withParts(Map.of("tool", tool))));
        assertThat(http.get(path).status()).isEqualTo(404);
    }

    @Test
    void theOpenApiDocumentListsExactlyTheRoutes() throws IOException {
        List<String> documented = new ArrayList<>();
        JsonNode document = new YAMLMapper().readTree(http.get("/openapi.yaml").bytes());
        document.get("paths")
                .properties()
                .forEach(path -> Stream.of("get", "put", "post", "delete", "options", "patch", "x-propfind", "x-mkcol")
                        .filter(path.getValue()::has)
                        .forEach(method -> documented.add(
                                method.replace("x-", "").toUpperCase(Locale.ROOT) + " " + path.getKey())));
        assertThat(documented)
                .containsExactlyInAnyOrderElementsOf(node.node().routes().stream()
                        .map(route -> route.toString().replace("...}", "}"))
                        .filter(route -> !route.matches("\\w+ /(registry|console|internal).*"))
                        .toList());
        assertThat(document.findValuesAsText("$ref"))
                .allMatch(ref -> !document.at(ref.substring(1)).isMissingNode());
    }

    @Test
    void theOpenApiSchemasHaveTheFieldsOfTheirRecords() throws Exception {
        JsonNode schemas =
                new YAMLMapper().readTree(http.get("/openapi.yaml").bytes()).at("/components/schemas");
        List<Map.Entry<String, JsonNode>> records = schemas.properties().stream()
                .filter(schema -> schema.getValue().has("properties"))
                .toList();
        assertThat(records).hasSizeGreaterThan(10);
        for (Map.Entry<String, JsonNode> schema : records) {
            Class<?> type = Class.forName("dev.cacheledger."
                    + (schema.getKey().matches("Selector|Signature") ? "event." : "api.") + schema.getKey());
            assertThat(schema.getValue().get("properties").properties().stream().map(Map.Entry::getKey))
                    .as(schema.getKey())
                    .containsExactlyInAnyOrderElementsOf(Arrays.stream(type.getRecordComponents())
                            .map(c -> c.getName().replace("patience", "wait"))
                            .toList());
        }
    }

    @Test
    void metricsCountLookupsAndEvents() {
        double misses = http.metric("cacheledger_lookups_total", "gradle", "absent");
        double stored = http.metric("cacheledger_events_total", "stored");
        http.get("/gradle/" + ns + "/aa");
        http.put("/gradle/" + ns + "/aa", "x");
        assertThat(http.metric("cacheledger_lookups_total", "gradle", "absent")).isEqualTo(misses + 1);
        assertThat(http.metric("cacheledger_events_total", "stored")).isEqualTo(stored + 1);
        assertThat(Stream.of("/healthz", "/readyz").map(path -> http.get(path).status()))
                .containsOnly(200);
    }

    @Test
    void theRegistrySpeaksConfluentsDialect() {
        String subject = "/registry/subjects/" + node.topics.events() + "-value";
        Http.Answer latest = http.get(subject + "/versions/latest?unknown=1");
        assertThat(latest.header("Content-Type")).isEqualTo("application/vnd.schemaregistry.v1+json");
        assertThat(http.get("/registry/schemas/ids/" + latest.at("/id")).at("/schema"))
                .isEqualTo(latest.at("/schema"));
        assertThat(http.send("POST", subject, latest.bytes()).at("/version")).isEqualTo("2");
        assertThat(http.send("POST", subject, http.get(subject + "/versions/1").bytes())
                        .at("/id"))
                .isEqualTo("1");
        assertThat(http.post(subject + "/versions", "{'schema':'\\'string\\''}").status())
                .isEqualTo(409);
        assertThat(Stream.of(
                                "/registry/subjects/x/versions/1",
                                subject + "/versions/9",
                                "/registry/schemas/ids/99",
                                "/registry/x")
                        .map(path -> http.get(path).at("/error_code")))
                .containsExactly("40401", "40402", "40403", "404");
    }
}
