package dev.cacheledger.acceptance.runs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.producer.LedgerProducer;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CascadeIT extends FleetTest {
    @Test
    void poisonIsFollowedToTheEndAndWhatCannotBeTracedIsSaid() throws IOException {
        Http first = job("first");
        Http second = job("second");
        // A node on a cluster allows two seconds for the broker's clock.
        NodeTest.after(
                Instant.parse(first.put(value("before"), "x").at("/time")).plusSeconds(2));
        job("bad").put(value("poison"), "x");
        first.get(value("poison"));
        first.put(value("tainted"), "x");
        second.get(value("tainted"));
        second.put(value("tainted-too"), "x");
        second.put("/v1/ns/" + ns + "-other/value?part.key=k", "x");
        job("clean").get(value("before"));
        job("clean").put(value("clean"), "x");
        node.http().bearing(Guarded.token("reader")).get(value("tainted-too"));

        assertThat(cli.run("invalidate", "--label", "runner=bad", "--cascade", "--dry-run")
                        .ok()
                        .out())
                .contains("Would withdraw 2 claims that 2 runs wrote", "named no run", "reader", ns + "-other")
                .containsPattern("1 +first +writer +bad ")
                .containsPattern("2 +second +writer +first ");
        assertThat(standing()).hasSize(5);

        for (int repeat = 0; repeat < 2; repeat++) {
            JsonNode done = cli.run(
                            "invalidate", "--label", "runner=bad", "--cascade", "--reason", "a bad disk", "--json")
                    .ok()
                    .json();
            assertThat(done.get("runs").findValuesAsText("run")).containsExactly("first", "second");
            assertThat(done.get("untraceable").findValuesAsText("kind")).containsExactly("no-run", "other-namespace");
            assertThat(standing()).containsExactlyInAnyOrder("before", "clean");
        }
        assertThat(cli.run("history", "tainted-too").ok().out())
                .containsPattern("generation 2 of the cascade \\S+: a bad disk");
    }

    @Test
    void aRetryIsOneActAndASelectorOfPartsCanBeRepeated() {
        job("bad").put(value("poison"), "x");
        Http victim = job("victim");
        victim.get(value("poison"));
        victim.put(value("tainted"), "x");
        String request = "{'parts': {'key': 'poison'}, 'cascade': true}";
        IntStream.range(0, 2)
                .forEach(unused -> admin.with("Idempotency-Key", "act").post(api + "/invalidations", request));
        assertThat(admin.get(api + "/events?writer=admin").json().get("events").findValuesAsText("type"))
                .hasSize(2);

        victim.put(value("still-running"), "x");
        admin.post(api + "/invalidations", request);
        assertThat(standing()).isEmpty();
    }

    @Test
    void aTaintedJobsRedirectAndItsWritesOutsideItsRunAreSaid() {
        job("bad").put(value("poison"), "x");
        Http victim = job("victim");
        victim.get(value("poison"));
        Cli writer = cli.with("CACHELEDGER_TOKEN", Guarded.token("writer"));
        writer.run("put", "plain", "--value", "x").ok();
        writer.with("CACHELEDGER_RUN", "victim").run("redirect", "old", "plain").ok();
        assertThat(cli.run("invalidate", "--run", "bad", "--cascade").ok().out())
                .contains("It withdraws redirects too", "also wrote without naming a run, and that stays: writer.");
    }

    @Test
    void itNeedsAnAdminWithoutAScopeAndNoPurge() {
        String request = "{'id': '" + "a".repeat(64) + "', 'cascade': true";
        assertThat(Stream.of("reviewer", "pr", "admin")
                        .map(name -> node.http()
                                .bearing(Guarded.token(name))
                                .post(api + "/invalidations", request + "}")
                                .status()))
                .containsExactly(403, 403, 200);
        assertThat(admin.post(api + "/invalidations", request + ", 'purge': true}")
                        .status())
                .isEqualTo(400);
    }

    @Test
    void aTrailThatIsOffOrNeverHadTheReadsIsAGap() {
        try (TestNode blind = new TestNode("accessTrail: {enabled: false}").start();
                LedgerProducer importing = blind.producer("a")) {
            Insert insert = new Insert(Key.of(new Namespace(ns), "k"), Content.inline(new byte[1]), Terms.DEFAULT);
            importing
                    .append(new Event("e", Author.of("a"), insert, Instant.now().minusSeconds(60)))
                    .join();
            assertThat(blind.cli(ns)
                            .run("invalidate", "--writer", "a", "--cascade")
                            .ok()
                            .out())
                    .contains("Not traced:", "The access trail is off", "This history was imported");
        }
    }

    private List<String> standing() {
        return admin.get(api + "/entries")
                .json()
                .get("entries")
                .valueStream()
                .filter(entry -> entry.get("status").asText().equals("hit"))
                .map(entry -> entry.at("/parts/key").asText())
                .toList();
    }
}
