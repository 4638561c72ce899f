package dev.cacheledger.rules;

import static dev.cacheledger.rules.Scenario.KEY;
import static dev.cacheledger.rules.Scenario.NS;
import static dev.cacheledger.rules.Scenario.digest;
import static dev.cacheledger.rules.Scenario.ttl;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Expect;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Sign;
import dev.cacheledger.event.Signature;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Verdict;
import dev.cacheledger.model.Words;
import dev.cacheledger.query.ReadHistory;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RulesTest {
    private static final Terms REPLACE = Terms.DEFAULT.withMode(Mode.REPLACE);
    private static final Terms INVESTIGATE = Terms.DEFAULT.withVerdict(Verdict.INVESTIGATE);

    private final Scenario ledger = new Scenario();

    /** Each insert is "writer:value", with a "+" for the replace mode. */
    @ParameterizedTest
    @CsvSource({
        "a:x, stored, x",
        "a:x a:x, duplicate, x",
        "a:x b:x, confirmed, x",
        "a:x b:y, conflict, x",
        "a:x a:y, conflict, x",
        "a:x b:y c:y, confirmed, x",
        "a:x b:y+, replaced, y",
        "a:x+ b:y+ a:x+, replaced, x",
        "a:x b:x+, confirmed, x",
        "a:x+ b:y, conflict, x",
    })
    void anInsertIsComparedWithTheLiveClaims(String inserts, String outcome, String served) {
        Outcome last = null;
        for (String insert : inserts.split(" ", -1)) {
            last = ledger.insert(
                    insert.substring(0, 1), insert.substring(2, 3), insert.endsWith("+") ? REPLACE : Terms.DEFAULT);
        }
        assertThat(Words.of(last)).isEqualTo(outcome);
        assertThat(ledger.read()).isEqualTo(served);
    }

    @Test
    void runnerUpWinsOnceTheWinnerIsInvalidated() {
        ledger.insert("a", "x");
        ledger.insert("b", "y");
        ledger.invalidate("admin", Selector.ANY.withWriter("a"));
        assertThat(ledger.read()).isEqualTo("y");
        ledger.invalidate("admin", Selector.ANY);
        assertThat(ledger.read()).isEqualTo("invalidated");
        assertThat(ledger.insert("a", "x")).isEqualTo(Outcome.STORED);
    }

    @Test
    void aRetriedInsertDoesNotUndoAnInvalidation() {
        Event insert = Event.of(Author.of("a"), new Insert(KEY, Content.inline(new byte[1]), Terms.DEFAULT));
        ledger.apply(insert);
        ledger.invalidate("admin", Selector.ANY.withId(KEY.id()));
        ledger.apply(insert);
        assertThat(ledger.read()).isEqualTo("invalidated");
    }

    @Test
    void anExpiredClaimIsStaleAndBlocksNothing() {
        ledger.insert("a", "x", ttl(10));
        ledger.pass(9);
        assertThat(ledger.insert("a", "x", ttl(10))).isEqualTo(Outcome.DUPLICATE);
        ledger.pass(9);
        assertThat(ledger.read()).isEqualTo("x");
        ledger.pass(1);
        assertThat(ledger.read()).isEqualTo("stale x");
        assertThat(ledger.insert("b", "y")).isEqualTo(Outcome.STORED);
        assertThat(ledger.read()).isEqualTo("y");
    }

    @Test
    void aKeyThatIsReadOftenStillShowsEachWrite() {
        Scenario ledger = new Scenario();
        for (String value : List.of("x", "y", "z")) {
            ledger.insert("a", value, Terms.DEFAULT.withMode(Mode.REPLACE));
            assertThat(List.of(ledger.read(), ledger.read(), ledger.read())).containsOnly(value);
        }
        ledger.invalidate("ops", Selector.ANY);
        assertThat(ledger.read()).isEqualTo("invalidated");
    }

    @Test
    void timeNeverRunsBackwards() {
        ledger.insert("a", "x");
        ledger.pass(-60);
        ledger.insert("b", "y");
        assertThat(ledger.entry().claims().get(1).createdAt()).isEqualTo(ledger.now.plusSeconds(60));
    }

    @Test
    void claimsWithOtherAttributesDoNotCompete() {
        ledger.insert("a", "x", Terms.DEFAULT.withAttributes(Map.of("arch", "x86")));
        assertThat(ledger.insert("a", "y", Terms.DEFAULT.withAttributes(Map.of("arch", "arm"))))
                .isEqualTo(Outcome.STORED);
        assertThat(ledger.read(new ReadCriteria(null, Map.of("arch", "arm"), 1, false, null, ledger.now)))
                .isEqualTo("y");
        assertThat(ledger.read(new ReadCriteria(null, Map.of("arch", "mips"), 1, false, null, ledger.now)))
                .isEqualTo("no-match");
    }

    @Test
    void minWritersCountsDistinctWritersOfOneValue() {
        ReadCriteria wary = new ReadCriteria(null, Map.of(), 2, false, null, ledger.now);
        ledger.insert("a", "x");
        ledger.insert("a", "x");
        ledger.insert("b", "y");
        assertThat(ledger.read(wary)).isEqualTo("untrusted");
        ledger.insert("c", "y");
        assertThat(ledger.read(wary)).isEqualTo("y");
    }

    @Test
    void expectRefusesUnlessThatValueIsServed() {
        assertThat(ledger.insert("a", "x", REPLACE.withExpect(new Expect(digest("y")))))
                .isEqualTo(Outcome.MISMATCH);
        assertThat(ledger.insert("a", "x", REPLACE.withExpect(Expect.NONE))).isEqualTo(Outcome.STORED);
        assertThat(ledger.insert("b", "y", REPLACE.withExpect(Expect.NONE))).isEqualTo(Outcome.MISMATCH);
        assertThat(ledger.insert("b", "y", REPLACE.withExpect(new Expect(digest("x")))))
                .isEqualTo(Outcome.REPLACED);
    }

    @Test
    void aReviewPromotesAndClearsTheAlertUntilItIsRevoked() {
        ledger.insert("a", "x", INVESTIGATE);
        ledger.insert("b", "y", INVESTIGATE);
        assertThat(ledger.review("z", false)).isEqualTo(Outcome.UNKNOWN);
        assertThat(ledger.review("y", false)).isEqualTo(Outcome.APPLIED);
        assertThat(ledger.read()).isEqualTo("y");
        ledger.review("y", true);
        assertThat(ledger.read()).isEqualTo("x!");
    }

    @Test
    void aReviewEndsWithTheClaimsThatItApproved() {
        ledger.insert("a", "x", INVESTIGATE);
        ledger.review("x", false);
        ledger.invalidate("admin", Selector.ANY);
        ledger.insert("a", "x", INVESTIGATE);
        assertThat(ledger.read()).isEqualTo("x!");
    }

    @Test
    void aReviewDoesNotPassThroughARedirect() {
        Key alias = Key.of(NS, "alias");
        ledger.insert("a", "x", INVESTIGATE);
        ledger.review("x", false);
        ledger.apply("a", new Redirect(alias, KEY));
        assertThat(ledger.read(alias, ReadCriteria.plain(null, ledger.now))).isEqualTo("x!");
        assertThat(ledger.apply("r", new Reviewed(NS, alias.id(), digest("x"), false, null)))
                .isEqualTo(Outcome.UNKNOWN);
    }

    @ParameterizedTest
    @CsvSource({"32, x", "33, loop"})
    void redirectsAreFollowedForAtMost32Hops(int hops, String expected) {
        ledger.insert("a", "x");
        Key from = KEY;
        for (int i = 0; i < hops; i++) {
            Key to = from;
            from = Key.of(NS, "hop" + i);
            ledger.apply("a", new Redirect(from, to));
        }
        assertThat(ledger.read(from, ReadCriteria.plain(null, ledger.now))).isEqualTo(expected);
    }

    @Test
    void aRedirectCanDangleLoopOrBeWithdrawn() {
        Key other = Key.of(NS, "other");
        assertThat(ledger.apply("a", new Redirect(KEY, KEY))).isEqualTo(Outcome.LOOP);
        ledger.apply("a", new Redirect(KEY, other));
        assertThat(ledger.read()).isEqualTo("dangling");
        ledger.apply("b", new Redirect(other, KEY));
        assertThat(ledger.read()).isEqualTo("loop");
        ledger.invalidate("admin", Selector.ANY.withWriter("a"));
        assertThat(ledger.read()).isEqualTo("invalidated");
    }

    @Test
    void countersignaturesNeverPushOutTheWritersOwn() {
        Signature own = new Signature(null, null, Bytes.of(new byte[] {-1}));
        ledger.insert("a", "x", Terms.DEFAULT.withSignatures(List.of(own)));
        assertThat(IntStream.range(0, 9)
                        .mapToObj(i -> ledger.apply(
                                "bad",
                                new Sign(
                                        NS,
                                        KEY.id(),
                                        digest("x"),
                                        Map.of(),
                                        new Signature(null, null, Bytes.of(new byte[i]))))))
                .endsWith(Outcome.APPLIED, Outcome.CONFLICT, Outcome.CONFLICT);
        assertThat(ledger.entry().claims().get(0).latest().signatures()).contains(own);
    }

    @Test
    void aPageOfLargeEventsEndsEarly() {
        for (int i = 0; i < 200; i++) {
            ledger.insert("a", "x".repeat(60_000));
        }
        ReadHistory.Page page = new ReadHistory(NS, KEY.id(), 0, 1000).answer(ledger.fold.view());
        assertThat(page.events()).hasSizeBetween(1, 100).hasSize(page.next().intValue());
    }

    @Test
    void anEntryIsBoundedAndKeepsItsWinnerAndRunnerUp() {
        for (int i = 0; i < 200; i++) {
            ledger.insert("w" + i, i == 100 ? "dissent" : "x");
        }
        assertThat(ledger.entry().claims()).hasSize(Bounds.CLAIMS);
        assertThat(ledger.entry().claims().get(0).writer()).isEqualTo("w0");
        ledger.invalidate("admin", Selector.ANY.withDigest(digest("x")));
        assertThat(ledger.read()).isEqualTo("dissent");
        assertThat(new ReadHistory(NS, KEY.id(), 0, 1000)
                        .answer(ledger.fold.view())
                        .events())
                .hasSize(201);
    }

    @Test
    void aNewSetOfAttributesIsServedEvenWhenTheEntryIsFull() {
        for (int i = 0; i < 100; i++) {
            Map<String, String> attributes = Map.of("n", "v" + i);
            ledger.insert("a", "v" + i, Terms.DEFAULT.withAttributes(attributes));
            assertThat(ledger.read(new ReadCriteria(null, attributes, 1, false, null, ledger.now)))
                    .isEqualTo("v" + i);
        }
    }

    @Test
    void theOneSelectorThatHitsIsFoundAmongThousands() {
        ledger.insert("a", "x");
        Instant written = ledger.now;
        for (int i = -1000; i < 1000; i++) {
            Instant window = written.plusSeconds(i == 0 ? 5000 : i);
            ledger.invalidate("admin", Selector.ANY.withWriter("a").withTimes(window, window));
        }
        assertThat(ledger.read()).isEqualTo("x");
        ledger.invalidate("admin", Selector.ANY.withWriter("a").withTimes(written, written));
        assertThat(ledger.read()).isEqualTo("invalidated");
    }
}
