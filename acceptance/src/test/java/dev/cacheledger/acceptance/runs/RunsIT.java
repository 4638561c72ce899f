package dev.cacheledger.acceptance.runs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.producer.LedgerProducer;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RunsIT extends FleetTest {
    @Test
    void aRunHasItsHitsItsWritesAndWhyEachMissWasOne() throws IOException {
        Http earlier = job("earlier");
        earlier.put(value("there"), "12345");
        earlier.put(value("withdrawn"), "x");
        Instant written = Instant.parse(earlier.put(value("old&ttl=1ms"), "x").at("/time"));
        earlier.put(value("lost"), Scratch.bytes(1, 9000));
        Scratch.delete(node.data.resolve("blobs").resolve(ns));
        node.http().bearing(Guarded.token("pr")).put(value("theirs"), "x");
        cli.run("invalidate", "withdrawn").ok();
        NodeTest.after(written);

        Http job = job("a/b 1?");
        Stream.of("there", "there", "withdrawn", "old", "lost", "theirs", "never")
                .forEach(key -> job.get(value(key)));
        job.send("HEAD", value("there"), null);
        job.put(value("new"), "x");

        JsonNode run = admin.get(api + "/runs/a%2Fb%201%3F").json();
        assertThat(Stream.of("hits", "misses", "writes", "bytesServed")
                        .map(field -> run.get(field).asInt()))
                .containsExactly(3, 5, 1, 10);
        assertThat(run.get("timeSaved").isNull())
                .as("nobody saw how long it took")
                .isTrue();
        assertThat(cli.run("runs", "a/b 1?", "--misses").ok().out().replaceAll(" +", " "))
                .contains(
                        "invalidated by admin 1 key=withdrawn",
                        "expired 1 key=old",
                        "evicted 1 key=lost",
                        "confined to the scope pr 1 key=theirs",
                        "never written, or forgotten 1");
        assertThat(cli.run("runs", "a/b 1?", "--hits").ok().out()).containsPattern("writer +earlier +3 +key=there");
        assertThat(cli.run("runs", "earlier", "--writes").ok().out())
                .containsPattern("invalidated +key=withdrawn")
                .hasLineCount(5);
        assertThat(cli.run("runs", "unknown").exiting(1).err()).contains("has no run 'unknown'");
    }

    @Test
    void timeSavedSaysWhoMeasuredIt() {
        Http maker = job("maker");
        maker.with("x-artifact-duration", "90000").put("/turbo/" + ns + "/v8/artifacts/abc", "x");
        Instant began = Instant.now();
        maker.get(value("slow"));
        NodeTest.after(Instant.now().plusMillis(200));
        maker.put(value("slow"), "x");
        long most = Duration.between(began, Instant.now()).toMillis();
        job("other").get(value("unseen"));
        maker.put(value("unseen"), "x");
        // An ActionResult whose execution began at second 1 and ended at second 3.
        maker.put("/bazel/" + ns + "/ac/" + "1".repeat(64), HexFormat.of().parseHex("4a083a02080142020803"));

        Http user = job("user");
        Stream.of(
                        value("slow"),
                        value("unseen"),
                        "/turbo/" + ns + "/v8/artifacts/abc",
                        "/bazel/" + ns + "/ac/" + "1".repeat(64))
                .forEach(user::get);
        JsonNode saved = admin.get(api + "/runs/user").json().get("timeSaved");
        assertThat(saved.get("reported").toString()).isEqualTo("{\"millis\":92000,\"hits\":2}");
        assertThat(saved.at("/observed/hits").asInt()).isOne();
        assertThat(saved.at("/observed/millis").asLong()).isBetween(200L, most);
        assertThat(cli.run("runs", "user").ok().out())
                .contains("1 min 32 s over 2 hits, as the tools reported", "as the ledger saw");
    }

    @Test
    void runsAndTheirListsArePagedWithoutGapsOrRepeats() {
        List<String> runs = IntStream.range(0, 7).mapToObj(i -> "r" + i).toList();
        for (String run : runs) {
            job(run).get(value("first"));
            NodeTest.after(Instant.now());
        }
        // Each of these goes to the trail by itself, and so to any of its partitions.
        for (String run : runs) {
            job("r0").get(value("k-" + run));
            admin.get(api + "/runs/r0");
        }
        assertThat(all("/runs", "runs", "run")).containsExactly("r6", "r5", "r4", "r3", "r2", "r1", "r0");
        assertThat(all("/runs/r0/misses", "misses", "id")).hasSize(8).doesNotHaveDuplicates();
        assertThat(cli.run("runs", "--label", "runner=r3").ok().out())
                .hasLineCount(2)
                .contains("runner=r3");
        assertThat(Stream.of("/runs?next=x", "/runs/r0/graph?depth=0", "/runs/r0?x=1")
                        .map(path -> admin.get(api + path).status()))
                .containsOnly(400);
    }

    @Test
    void theGraphHasBothDirections() {
        List<String> chain = List.of("a", "b", "c", "d", "e", "f");
        for (int i = 0; i < chain.size(); i++) {
            Http job = job(chain.get(i));
            job.get(value("k" + (i - 1)));
            job.put(value("k" + i), "x");
            job.get(value("k" + i));
        }
        assertThat(cli.run("runs", "c").ok().out()).endsWith("""
                It depended on:
                └─ b  (1 hit)
                   └─ a  (1 hit)

                These depended on it:
                └─ d  (1 hit)
                   └─ e  (1 hit)
                """);
    }

    @Test
    void aRunThatWroteStraightToKafkaHasAPageToo() {
        try (LedgerProducer producer = node.producer("direct")) {
            Insert insert = new Insert(Key.of(new Namespace(ns), "k"), Content.inline(new byte[1]), Terms.DEFAULT);
            producer.append(Event.of(new Author("direct", "batch", null), insert))
                    .join();
        }
        assertThat(cli.run("runs", "batch").ok().out()).contains("Run batch, by direct", "Writes      1");
    }

    private List<String> all(String path, String list, String field) {
        List<String> found = new ArrayList<>();
        for (String next = ""; !next.equals("&next=null"); ) {
            Http.Answer page = admin.get(api + path + "?limit=3" + next);
            page.json().get(list).forEach(item -> found.add(item.get(field).asText()));
            next = "&next=" + page.at("/next");
        }
        return found;
    }
}
