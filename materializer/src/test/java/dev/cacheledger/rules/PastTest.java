package dev.cacheledger.rules;

import static dev.cacheledger.rules.Scenario.KEY;
import static dev.cacheledger.rules.Scenario.NS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Key;
import dev.cacheledger.state.Table;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads of the past, in histories that are long enough to have checkpoints. */
class PastTest {
    private final Scenario ledger = new Scenario();

    @Property(seed = "9", tries = 10)
    void anEntryInThePastIsTheEntryThatWasLiveThen(@ForAll long seed) {
        Scenario ledger = new Scenario();
        Random random = new Random(seed);
        Map<Instant, List<Claim>> live = new LinkedHashMap<>();
        ledger.insert("w0", "v0");
        for (int i = 0; i < 400; i++) {
            String writer = "w" + random.nextInt(4);
            String value = "v" + random.nextInt(4);
            switch (random.nextInt(8)) {
                case 0 -> ledger.invalidate("ops", Selector.ANY.withWriter(writer));
                case 1 -> ledger.invalidate("ops", Selector.ANY.withId(KEY.id()).withWriter(writer));
                case 2 -> ledger.review(value, random.nextBoolean());
                case 3 -> ledger.apply(writer, insertUnder("other"));
                default -> ledger.insert(writer, value, Scenario.ttl(1 + random.nextInt(50)));
            }
            live.put(ledger.now, ledger.entry().claims());
            ledger.pass(random.nextInt(2));
        }
        assertThat(ledger.tables.size(Table.PAST)).isPositive();
        live.forEach((time, claims) ->
                assertThat(ledger.view().entryAt(NS, KEY.id(), time).claims()).isEqualTo(claims));
    }

    @Test
    void aPurgeOfOneKeyReachesBackAcrossCheckpoints() {
        ledger.insert("leaky", "secret");
        Instant then = ledger.now;
        renew("honest", 1000);
        assertThat(ledger.read(ReadCriteria.plain(null, then))).isEqualTo("secret");

        Selector leak = Selector.ANY.withId(KEY.id()).withWriter("leaky");
        ledger.apply("ops", new Invalidate(NS, leak, false, true, null, List.of()));
        renew("honest", 1000);
        assertThat(ledger.read(ReadCriteria.plain(null, then))).isEqualTo("invalidated");
        assertThat(ledger.read(ReadCriteria.plain(null, then.plusSeconds(500)))).isEqualTo("fine");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPurgeHoldsThoughAnImportLaterAddsEventsFromBeforeIt(boolean namesKey) {
        Instant longAgo = ledger.now.minusSeconds(100);
        Insert secret = new Insert(KEY, Content.inline(new byte[] {'s'}), Terms.DEFAULT);
        ledger.apply(new Event("1", Author.of("leaky"), secret, longAgo));
        Selector leak = Selector.ANY.withId(namesKey ? KEY.id() : null).withWriter("leaky");
        ledger.apply("ops", new Invalidate(NS, leak, false, true, null, List.of()));
        ledger.apply(new Event("2", Author.of("b"), insertUnder("k"), longAgo.plusSeconds(1)));
        ledger.apply(new Event("3", Author.of("c"), insertUnder("k"), longAgo.plusSeconds(3)));
        assertThat(ledger.read(ReadCriteria.plain(null, longAgo.plusSeconds(2))))
                .isEqualTo("x");
    }

    @Test
    void aPurgeDoesNotReachAClaimThatCameAfterIt() {
        ledger.insert("a", "secret");
        ledger.apply("ops", new Invalidate(NS, Selector.ANY.withId(KEY.id()), false, true, null, List.of()));
        ledger.insert("a", "later");
        Instant then = ledger.now;
        renew("b", 1);
        assertThat(ledger.read(ReadCriteria.plain(null, then))).isEqualTo("later");
    }

    @Test
    void aPurgeOfOneKeyLeavesOtherKeysAndLaterClaimsAlone() {
        ledger.apply("a", insertUnder("other"));
        ledger.apply("ops", new Invalidate(NS, Selector.ANY.withId(KEY.id()), false, true, null, List.of()));
        ledger.insert("a", "later");
        assertThat(ledger.read()).isEqualTo("later");
        assertThat(ledger.read(Key.of(NS, "other"), ReadCriteria.plain(null, ledger.now)))
                .isEqualTo("x");
    }

    @Test
    void aReadOfThePastVisitsFewEventsEvenIfKeysTakeTurns() {
        Instant start = ledger.now;
        for (int i = 0; i < 2000; i++) {
            renew("a", 1);
            ledger.apply("a", insertUnder("other"));
        }
        for (int second = 1; second < 2000; second += 37) {
            long before = ledger.tables.rowsScanned();
            assertThat(ledger.read(ReadCriteria.plain(null, start.plusSeconds(second))))
                    .isEqualTo("fine");
            assertThat(ledger.tables.rowsScanned() - before).isLessThan(200);
        }
    }

    private void renew(String writer, int times) {
        for (int i = 0; i < times; i++) {
            ledger.pass(1);
            ledger.insert(writer, "fine");
        }
    }

    private static Insert insertUnder(String key) {
        return new Insert(Key.of(NS, key), Content.inline(new byte[] {'x'}), Terms.DEFAULT);
    }
}
