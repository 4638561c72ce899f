package dev.cacheledger.acceptance.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Parallel;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EventView;
import dev.cacheledger.api.Preview;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.cli.common.Explanations;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Words;
import dev.cacheledger.producer.LedgerProducer;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LedgerIT extends NodeTest {
    private final Key key = client.key("k");

    @Test
    void of64RacingWritersExactlyOneIsStoredAndAllAreInTheHistory() throws Exception {
        List<List<String>> results = Parallel.run(
                64, i -> List.of(Words.of(as("w" + i).put(key, utf8("v" + i)).outcome()), "v" + i, read(key)));
        List<List<String>> stored = results.stream()
                .filter(result -> result.get(0).equals("stored"))
                .toList();
        assertThat(stored).hasSize(1);
        assertThat(results)
                .filteredOn(result -> result.get(0).equals("conflict"))
                .hasSize(63);
        assertThat(results)
                .extracting(result -> result.get(2))
                .containsOnly(stored.get(0).get(1));
        assertThat(client.history(key).map(EventView::actor).distinct()).hasSize(64);
    }

    /** Twelve keys, each written by a (run 1, value x) and then by b (run 2, value y). The even ones are in repo r0. */
    @ParameterizedTest
    @CsvSource({
        "part, invalidated, x",
        "writer, y, y",
        "run, x, x",
        "digest, y, y",
        "until, y, y",
        "since, x, x",
        "part writer, y, x",
        "part digest until, y, x",
        "writer run, x, x",
        "writer since, x, x",
    })
    void aSelectorHitsExactlyWhatMatchesAndTheNextReadShowsIt(String terms, String inRepo, String elsewhere) {
        List<Key> keys = IntStream.range(0, 12)
                .mapToObj(i -> client.key(Map.of("repo", "r" + i % 2, "n", "n" + i)))
                .toList();
        assertThat(keys.stream().map(k -> k.id().partition(TestNode.PARTITIONS)).distinct())
                .hasSizeGreaterThan(1);
        Instant between = after(putAll(keys, "a", "1", "x"));
        putAll(keys, "b", "2", "y");
        Selector selector = new Selector(
                null,
                terms.contains("part") ? Map.of("repo", "r0") : Map.of(),
                terms.contains("writer") ? "a" : null,
                terms.contains("run") ? "2" : null,
                terms.contains("digest") ? Digest.of(utf8("x")) : null,
                terms.contains("since") ? between.plusMillis(1) : null,
                terms.contains("until") ? between : null);
        Preview preview = client.preview(Invalidation.of(selector));
        assertThat(keys).allMatch(k -> read(k).equals("x"), "a dry run changes nothing");

        client.invalidate(Invalidation.of(selector));

        assertThat(keys.stream().map(this::read))
                .isEqualTo(IntStream.range(0, 12)
                        .mapToObj(i -> i % 2 == 0 ? inRepo : elsewhere)
                        .toList());
        List<ClaimView> withdrawn = client.entries(keys, ReadOptions.DEFAULT).stream()
                .flatMap(entry -> entry.claims().stream())
                .filter(claim -> claim.lost() == Loss.INVALIDATED)
                .toList();
        int expected = Map.of("part writer", 6, "part digest until", 6, "writer run", 0, "writer since", 0)
                .getOrDefault(terms, 12);
        assertThat(withdrawn).hasSize(expected).hasSize((int) preview.claims());

        Key later = client.key(Map.of("repo", "r0", "n", "later"));
        putAll(List.of(later), "a", "2", "x");
        assertThat(read(later)).isEqualTo("x");
    }

    @Test
    void historyShowsOnlyTheSelectorsThatHitAndIsPaged() {
        as("a").put(key, utf8("x"));
        client.invalidate(Invalidation.of(Selector.ANY.withWriter("nobody")));
        client.invalidate(Invalidation.of(Selector.ANY.withWriter("a")).because("bad disk"));
        assertThat(client.history(key).map(Explanations::detail))
                .endsWith("writer=a \"bad disk\"")
                .hasSize(2);
        as("b").put(key, utf8("y"));
        Http.Answer first = http.get(api + "/history?part.key=k&limit=2");
        assertThat(first.json().findValuesAsText("type")).containsExactly("insert", "invalidate");
        Http.Answer rest = http.get(api + "/history?part.key=k&limit=2&next=" + first.at("/next"));
        assertThat(rest.json().findValuesAsText("actor")).containsExactly("b");
        assertThat(rest.json().get("next").isNull()).isTrue();
    }

    @Test
    void aRetryUnderOneEventIdGetsTheFirstOutcomeAndUndoesNothing() {
        Http retrying = http.with("Idempotency-Key", "once");
        retrying.put(api + "/value?part.key=k", "x");
        client.invalidate(Invalidation.of(key));
        assertThat(retrying.put(api + "/value?part.key=k", "x").at("/outcome")).isEqualTo("stored");
        assertThat(retrying.put(api + "/value?part.key=k", "another request").status())
                .isEqualTo(422);
        assertThat(read(key)).isEqualTo("invalidated");
    }

    @Test
    void thePastIsReadAsItStood() {
        Instant first = after(client.put(key, utf8("x")).time());
        Instant second = after(client.put(key, utf8("y"), PutOptions.DEFAULT.withMode(Mode.REPLACE))
                .time());
        client.invalidate(Invalidation.all());
        assertThat(Stream.of(first.minusMillis(1), first, second, null)
                        .map(at -> read(key, ReadOptions.DEFAULT.withAt(at))))
                .containsExactly("absent", "x", "y", "invalidated");
    }

    @Test
    void anExpiredValueIsServedOnlyToThoseWhoAllowIt() {
        ReadOptions tomorrow =
                ReadOptions.DEFAULT.withAt(client.put(key, utf8("x"), PutOptions.DEFAULT.withTtl(Duration.ofHours(1)))
                        .time()
                        .plus(Duration.ofDays(1)));
        assertThat(List.of(read(key), read(key, tomorrow), read(key, tomorrow.withAllowStale(true))))
                .containsExactly("x", "stale", "x");
    }

    @Test
    void aMismatchIsA409ThatIsRecorded() {
        client.put(key, utf8("x"));
        Http.Answer refused = http.put(api + "/value?part.key=k&expect=none", "y");
        assertThat(refused.status()).isEqualTo(409);
        assertThat(refused.at("/outcome")).isEqualTo("mismatch");
        assertThat(client.history(key).map(EventView::outcome)).containsExactly(Outcome.STORED, Outcome.MISMATCH);
    }

    @Test
    void redirectsAreFlattenedAndLoopsRefused() {
        Key b = client.key("b");
        Key c = client.key("c");
        client.redirect(b, key);
        assertThat(client.redirect(c, b).to()).isEqualTo(key.id());
        assertThat(read(c)).isEqualTo("dangling");
        assertThat(client.redirect(key, c).outcome()).isEqualTo(Outcome.LOOP);
        client.put(key, utf8("x"));
        assertThat(client.entry(c, ReadOptions.DEFAULT).via()).containsExactly(key.id());
        assertThat(read(c)).isEqualTo("x");
    }

    @Test
    void listsArePagedAcrossPartitionsWithoutGapsOrRepeats() throws Exception {
        List<KeyId> ids = Parallel.run(
                25,
                i -> as("w" + i % 5)
                        .put(client.key(Map.of("repo", "r", "n", "n" + i)), utf8("x"))
                        .id());
        List<String> listed = new ArrayList<>();
        String next = "";
        do {
            JsonNode page =
                    http.get(api + "/entries?part.repo=r&limit=4" + next).json();
            page.get("entries").forEach(entry -> listed.add(entry.get("id").asText()));
            next = page.get("next").isNull()
                    ? null
                    : "&next=" + page.get("next").asText();
        } while (next != null);
        assertThat(listed).isEqualTo(ids.stream().map(KeyId::hex).sorted().toList());
        assertThat(client.list(Selector.ANY.withWriter("w3"))).hasSize(5);
    }

    @Test
    void anAmbiguousShortcodeIsRefusedWithItsCandidates() {
        Map<String, Key> seen = new HashMap<>();
        Key one;
        Key twin;
        int i = 0;
        do {
            one = client.key("k" + i++);
            twin = seen.put(one.id().hex().substring(0, 7), one);
        } while (twin == null);
        client.put(one, utf8("one"));
        String shortest = client.entry(one, ReadOptions.DEFAULT).shortcode();
        assertThat(read(KeyRef.parse(shortest))).isEqualTo("one");
        client.put(twin, utf8("twin"));

        Http.Answer refused = http.get(api + "/value?id=" + shortest);
        assertThat(refused.status()).isEqualTo(400);
        assertThat(Stream.of("/candidates/0", "/candidates/1").map(at -> read(KeyRef.parse(refused.at(at)))))
                .containsExactlyInAnyOrder("one", "twin");
    }

    @Test
    void anIdNamesNothingInAnotherNamespace() {
        client.put(key, utf8("x"));
        assertThat(read(key.id())).isEqualTo("x");
        LedgerClient stranger = node.client(TestNode.newNamespace(), "stranger");
        assertThat(stranger.get(key.id())).isEmpty();
        stranger.invalidate(Invalidation.of(key.id()));
        assertThat(read(key)).isEqualTo("x");
    }

    @Test
    void aClaimWhoseBlobIsGoneIsNeverServedAndBlocksNothing() throws IOException {
        Key other = client.key("other");
        for (Key each : List.of(key, other)) {
            Digest digest =
                    client.put(each, Scratch.bytes(each.hashCode(), 10_000)).digest();
            Files.delete(node.data.resolve("blobs").resolve(new BlobKey(client.namespace(), null, digest).path()));
        }
        assertThat(read(key)).isEqualTo("evicted");
        assertThat(client.put(other, utf8("new")).outcome()).isEqualTo(Outcome.STORED);
        assertThat(client.history(other).map(EventView::type)).containsExactly("insert", "evict", "insert");
    }

    @Test
    void theProducerAppendsAllFourEventsAndTheNextReadShowsEach() {
        try (LedgerProducer producer = node.producer("app")) {
            Key alias = client.key("alias");
            producer.insert(key, utf8("x")).join();
            assertThat(read(key)).isEqualTo("x");
            producer.insert(key, utf8("y")).join();
            producer.review(key, Digest.of(utf8("y")), "better").join();
            assertThat(read(key)).isEqualTo("y");
            producer.redirect(alias, key).join();
            assertThat(read(alias)).isEqualTo("y");
            assertThat(producer.invalidate(client.namespace(), Selector.ANY.withWriter("app"), null)
                            .join()
                            .offsets())
                    .hasSize(TestNode.PARTITIONS);
            assertThat(read(key)).isEqualTo("invalidated");
        }
    }

    /** Returns the time of the last write. */
    private Instant putAll(List<Key> keys, String writer, String run, String value) {
        LedgerClient runner = node.clientOf(ns).writer(writer).run(run).build();
        return keys.stream()
                .map(k -> runner.put(k, utf8(value)).time())
                .max(Comparator.naturalOrder())
                .orElseThrow();
    }
}
