package dev.cacheledger.acceptance.incidents;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.api.Headers;
import dev.cacheledger.api.ReaderView;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Verdict;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

class AuditIT extends NodeTest {
    private final Key key = client.key("k");

    @Test
    void readersAreFoundByWriterIdAndDigestOnEveryProtocolAndThroughRedirects() throws IOException {
        Key alias = client.key("alias");
        as("bad").put(key, utf8("x"));
        as("good").put(client.key("fine"), utf8("y"));
        client.redirect(alias, key);
        http.with(Headers.WRITER, "bad").put("/gradle/" + ns + "/ab", "z");
        LedgerClient first = node.clientOf(ns).writer("ci").run("101").build();
        Stream.of(key, key, client.key("fine"), client.key("absent")).forEach(first::get);
        Instant between = after(Instant.now());
        after(between.plusMillis(1));
        node.clientOf(ns).writer("ci").run("102").build().get(alias);
        http.with(Headers.WRITER, "laptop").get("/gradle/" + ns + "/ab");
        client.entry(key, ReadOptions.DEFAULT);

        assertThat(readers("--writer", "bad")).containsExactly("ci 101 2", "ci 102 1", "laptop null 1");
        assertThat(readers("--id", key.id().hex())).containsExactly("ci 101 2", "ci 102 1");
        assertThat(readers("--id", alias.id().hex())).containsExactly("ci 102 1");
        assertThat(readers("--digest", Digest.of(utf8("y")).toString())).containsExactly("ci 101 1");
        assertThat(readers("--writer", "bad", "--until", between.plusMillis(1).toString()))
                .containsExactly("ci 101 2");
        assertThat(client.preview(Invalidation.of(Selector.ANY.withParts(Map.of("tool", "gradle"))))
                        .readers())
                .extracting(ReaderView::actor)
                .containsExactly("laptop");

        Http.Answer page = http.get(api + "/readers?writer=bad&limit=2");
        assertThat(http.get(api + "/readers?writer=bad&next=" + page.at("/next"))
                        .json()
                        .findValuesAsText("actor"))
                .containsExactly("laptop");
    }

    @Test
    void statsCountHitsMissesByReasonAndBytesForEachTool() throws IOException {
        http.put("/nx/" + ns + "/v1/cache/1", "12345");
        Stream.of("1", "1", "1", "2").forEach(hash -> http.get("/nx/" + ns + "/v1/cache/" + hash));
        client.get(client.key(Map.of("tool", "mine")));
        assertThat(cli.run("stats", "-n", ns).ok().out())
                .containsPattern("nx +4 +75.0% +15 B +1 absent")
                .containsPattern("mine +1 +0.0%");
        assertThat(cli.run("stats", "--json").ok().json().findValuesAsText("namespace"))
                .contains(ns);
    }

    @Test
    void theLogIsInOrderAcrossPartitionsFilteredAndShowsASelectorOnce() {
        List<String> written = new ArrayList<>();
        for (int i = 0; i < 12; i++) {
            written.add(as("w" + i % 2).put(client.key("k" + i), utf8("x")).id().hex());
            after(Instant.now());
        }
        client.invalidate(Invalidation.all());
        assertThat(cli.run("log", "--json").ok().out().lines())
                .hasSize(13)
                .last()
                .asString()
                .contains("invalidate");
        assertThat(cli.run("log", "--writer", "w1", "--part", "key=k3").ok().out())
                .hasLineCount(2);
        for (String order : List.of("oldest", "newest")) {
            List<String> paged = new ArrayList<>();
            String next = "";
            do {
                JsonNode page = http.get(
                                api + "/events?digest=" + Digest.of(utf8("x")) + "&limit=5&order=" + order + next)
                        .json();
                paged.addAll(page.findValuesAsText("id"));
                next = page.get("next").isNull()
                        ? null
                        : "&next=" + page.get("next").asText();
            } while (next != null);
            assertThat(paged).isEqualTo(written);
            Collections.reverse(written);
        }
    }

    @Test
    void followShowsNewEventsAndCsvIsSafeInASpreadsheet() {
        as("=cmd|' /C calc'!A0").put(client.key("a,\"b\"\n"), utf8("x"));
        try (Program.Running following =
                cli.process().start(Program.CACHELEDGER, "log", "--follow", "--format", "csv")) {
            Awaitility.await()
                    .atMost(Duration.ofSeconds(30))
                    .until(() -> following.outSoFar().contains("insert"));
            as("later").put(key, utf8("x"));
            Awaitility.await().until(() -> following.outSoFar().contains("later"));
            assertThat(following.outSoFar())
                    .hasLineCount(3)
                    .contains(",\"'=cmd|' /C calc'!A0\",", "\"key=a,\"\"b\"\"\\n\"");
        }
    }

    @Test
    void conflictsAreStandingDisagreementsBetweenWriters() throws IOException {
        PutOptions replace = PutOptions.DEFAULT.withMode(Mode.REPLACE);
        as("a").put(key, utf8("x"));
        as("b").put(key, utf8("y"));
        Stream.of("a", "b").forEach(writer -> as(writer).put(client.key("agreed"), utf8("x")));
        Stream.of("x", "y").forEach(value -> as("a").put(client.key("rewritten"), utf8(value), replace));
        Stream.of("x", "y")
                .forEach(arch -> as(arch).put(
                                client.key("per-arch"),
                                utf8(arch),
                                PutOptions.DEFAULT.withAttributes(Map.of("arch", arch))));
        assertThat(cli.run("conflicts", "--json").ok().json().findValuesAsText("key"))
                .containsExactly("k");
        client.invalidate(Invalidation.of(Selector.ANY.withWriter("b")));
        assertThat(cli.run("conflicts").ok().out()).isEmpty();
    }

    @Test
    void theReviewQueueHoldsWhatIsUnreviewed() {
        client.put(key, utf8("x"), PutOptions.DEFAULT.withVerdict(Verdict.INVESTIGATE));
        as("rival").put(key, utf8("y"), PutOptions.DEFAULT.withVerdict(Verdict.INVESTIGATE));
        client.put(client.key("passing"), utf8("x"));
        assertThat(http.get(api + "/entries?only=alerts").json().findValuesAsText("key"))
                .containsExactly("k");
        client.review(key, null, null);
        assertThat(http.get(api + "/entries?only=alerts").json().get("entries")).isEmpty();
    }

    private List<String> readers(String... filters) throws IOException {
        return cli.run(Program.join(List.of("readers", "--json"), filters))
                .ok()
                .json()
                .get("readers")
                .valueStream()
                .map(reader ->
                        reader.get("actor").asText() + " " + reader.get("run").asText() + " " + reader.get("count"))
                .toList();
    }
}
