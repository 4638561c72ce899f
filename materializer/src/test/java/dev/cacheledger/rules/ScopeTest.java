package dev.cacheledger.rules;

import static dev.cacheledger.rules.Scenario.KEY;
import static dev.cacheledger.rules.Scenario.NS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Lease;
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
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ScopeTest {
    private static final List<Key> KEYS = List.of(KEY, Key.of(NS, "other"));

    private final Scenario ledger = new Scenario();

    /** Two ledgers get the same unscoped events, and one of them a flood of scoped ones besides. */
    @Property(seed = "11", tries = 40)
    void nothingThatAScopeDoesShowsInWhatOthersGet(@ForAll long seed) {
        Random random = new Random(seed);
        Scenario quiet = new Scenario();
        Scenario noisy = new Scenario();
        for (int step = 0; step < 400; step++) {
            boolean scoped = random.nextInt(5) > 0;
            Change change = someChange(random, scoped);
            String writer = "w" + random.nextInt(scoped ? 100 : 3);
            if (scoped) {
                noisy.apply(writer + "@s" + random.nextInt(50), change);
            } else {
                assertThat(noisy.apply(writer, change))
                        .as("the outcome of step %d", step)
                        .isEqualTo(quiet.apply(writer, change));
            }
            Stream.of(quiet, noisy).forEach(each -> each.pass(1));
            ReadCriteria reader = new ReadCriteria(null, Map.of(), 1 + random.nextInt(2), false, null, quiet.now);
            for (Key key : KEYS) {
                assertThat(served(noisy, key, reader)).as("step %d", step).isEqualTo(served(quiet, key, reader));
            }
        }
    }

    @Test
    void aScopeReadsItsOwnClaimsAndUnscopedOnesAndAReviewLiftsItsClaimOut() {
        assertThat(ledger.insert("fork@pr", "poison")).isEqualTo(Outcome.STORED);
        assertThat(Stream.of("pr", "nightly", null).map(this::readIn))
                .containsExactly("poison", "untrusted", "untrusted");
        assertThat(ledger.insert("main", "clean")).isEqualTo(Outcome.STORED);
        assertThat(Stream.of("pr", "nightly", null).map(this::readIn)).containsExactly("poison", "clean", "clean");
        ledger.review("poison", false);
        ledger.invalidate("fork@pr", Selector.ANY);
        ledger.insert("fork@pr", "poison", Scenario.ttl(1));
        ledger.pass(2);
        assertThat(readIn(null)).isEqualTo("poison");
    }

    @Test
    void approvingAnUnscopedValueDoesNotPublishAScopesClaimOfTheSameBytes() {
        Map<String, String> arm = Map.of("arch", "arm");
        ledger.insert("main", "x86 code", Terms.DEFAULT.withAttributes(Map.of("arch", "x86")));
        ledger.insert("fork@pr", "x86 code", Terms.DEFAULT.withAttributes(arm));
        ledger.review("x86 code", false);
        assertThat(ledger.read(ReadCriteria.plain(null, ledger.now).asking(arm)))
                .isEqualTo("untrusted");
    }

    private String readIn(String scope) {
        return ledger.read(ReadCriteria.plain(scope, ledger.now));
    }

    private static String served(Scenario ledger, Key key, ReadCriteria reader) {
        RankedClaim winner = ledger.resolve(key, reader) instanceof Resolution.Found found ? found.winner() : null;
        return winner == null
                ? "miss"
                : ledger.read(key, reader)
                        + winner.claim().stamp().author()
                        + winner.claim().latest().expiresAt()
                        + winner.claim().latest().signatures();
    }

    /** Only scoped actors review here: an unscoped review is the one thing that is meant to let a scope's claim out. */
    private static Change someChange(Random random, boolean scoped) {
        Key key = KEYS.get(random.nextInt(2));
        Content value = Content.inline(new byte[] {(byte) ('a' + random.nextInt(3))});
        return switch (random.nextInt(scoped ? 20 : 18)) {
            case 0 ->
                new Invalidate(
                        NS,
                        Selector.ANY
                                .withId(random.nextBoolean() ? key.id() : null)
                                .withDigest(random.nextBoolean() ? value.digest() : null),
                        true,
                        random.nextBoolean(),
                        null,
                        List.of());
            case 1, 2 -> new Redirect(key, KEYS.get(random.nextInt(2)));
            case 3, 4 -> new Lease(key, Map.of(), Lease.Action.ACQUIRE, Duration.ofSeconds(20), null);
            case 18 -> new Reviewed(NS, key.id(), value.digest(), random.nextBoolean(), null);
            case 19 ->
                new Sign(NS, key.id(), value.digest(), Map.of(), new Signature(null, null, Bytes.of(new byte[1])));
            default ->
                new Insert(
                        key,
                        value,
                        Scenario.ttl(1 + random.nextInt(300))
                                .withMode(random.nextInt(3) == 0 ? Mode.REPLACE : Mode.KEEP_FIRST));
        };
    }
}
