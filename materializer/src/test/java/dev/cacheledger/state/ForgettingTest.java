package dev.cacheledger.state;

import static dev.cacheledger.state.SweptLedger.NS;
import static dev.cacheledger.state.SweptLedger.insert;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Aging;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Change;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Lease;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Sign;
import dev.cacheledger.event.Signature;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Verdict;
import dev.cacheledger.query.ReadKeyEvents;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ForgettingTest {
    private static final Key KEY = Key.of(NS, "k");
    private static final List<Key> KEYS = IntStream.range(0, 6)
            .mapToObj(i -> new Key(NS, Map.of("a", "a" + i % 2, "b", "b" + i)))
            .toList();

    /** Events fall between the records of a sweep, and a sweep may be cut short, as by a crash. */
    @Property(seed = "16", tries = 40)
    void aSweptLedgerAnswersAsOneThatWasToldWhichKeysWereDropped(@ForAll long seed) {
        Random random = new Random(seed);
        SweptLedger swept = new SweptLedger();
        SweptLedger whole = new SweptLedger();
        Instant start = swept.now;
        Deque<Housekeeping> sweep = new ArrayDeque<>();
        for (int step = 0; step < 250; step++) {
            whole.now = swept.now = swept.now.plusSeconds(1);
            if (random.nextInt(15) == 0) {
                sweep = new ArrayDeque<>(swept.plan(swept.now.minusSeconds(random.nextInt(20))));
            } else if (random.nextInt(8) == 0) {
                swept.apply(new Housekeeping.Used(NS, List.of(pick(random, KEYS).id())));
            } else if (random.nextInt(30) == 0) {
                swept.restart();
            }
            while (!sweep.isEmpty() && random.nextInt(3) > 0) {
                swept.apply(sweep.remove());
            }
            for (Key key : KEYS) {
                if (swept.entry(key) == null
                        && !whole.standing(whole.entry(key)).isEmpty()) {
                    assertThat(whole.entry(key).claims())
                            .noneMatch(claim -> claim.stands() && claim.approval() != null);
                    Event told = Event.of(Author.LEDGER, Invalidate.of(NS, Selector.ANY.withId(key.id()), null));
                    List.of(swept, whole).forEach(ledger -> ledger.apply(told));
                }
            }
            Event event = randomEvent(random);
            Outcome outcome = swept.apply(event).outcome();
            assertThat(outcome).isEqualTo(whole.apply(event).outcome());
            KEYS.forEach(
                    key -> assertThat(swept.standing(swept.entry(key))).isEqualTo(whole.standing(whole.entry(key))));
            Instant horizon =
                    requireNonNullElse(swept.fold.view().cursor().horizon().time(), start);
            Instant at = horizon.plusSeconds(random.nextInt(20));
            KeyId id = pick(random, KEYS).id();
            assertThat(swept.standing(swept.view().entryAt(NS, id, at)))
                    .isIn(whole.standing(whole.view().entryAt(NS, id, at)), List.of());
        }
        assertThat(swept.tables.size(Table.HISTORY)).isLessThan(whole.tables.size(Table.HISTORY));

        swept.apply("ops", new Invalidate(NS, Selector.ANY, true, false, null, List.of()));
        IntStream.range(0, 4).forEach(unused -> swept.sweepAll());
        assertThat(Table.FOLDED)
                .as("the tables that still have rows")
                .filteredOn(table -> swept.tables.size(table) > 0)
                .containsOnly(Table.CURSOR, Table.TREE);
        // The latest leaves' hashes stay for witnesses. With no insert left to prove, they can go in their turn.
        try (Rows tiles = swept.tables.scan(Table.TREE, new byte[] {0}, new byte[] {1})) {
            assertThat(tiles).toIterable().isNotEmpty().allMatch(tile -> tile.value()[0] == 0);
        }
    }

    @Test
    void anExportOfWhatIsLeftGivesTheSameClaims() {

        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            SweptLedger swept = new SweptLedger();
            for (int step = 0; step < 120; step++) {
                swept.now = swept.now.plusSeconds(1);
                swept.apply(randomEvent(random));
            }
            swept.apply(new Housekeeping.Used(NS, KEYS.stream().map(Key::id).toList()));
            swept.plan(swept.now.minusSeconds(seed % 2 * 20L)).forEach(swept::apply);
            SweptLedger imported = new SweptLedger();
            swept.export().forEach(imported::apply);

            assertThat(ContentDigest.ofKeys(imported.view())).isEqualTo(ContentDigest.ofKeys(swept.view()));
            for (Key key : KEYS) {

                assertThat(imported.standing(imported.entry(key)))
                        .as("seed %d", seed)
                        .isEqualTo(swept.standing(swept.entry(key)));
            }
        }
    }

    @Test
    void whatIsReadOrReviewedSurvivesWholeAndTheRestGoes() {
        SweptLedger ledger = new SweptLedger();
        KEYS.forEach(key -> ledger.apply("w", insert(key, "v", Terms.DEFAULT)));
        ledger.apply("lead", new Reviewed(NS, KEYS.get(0).id(), Digest.of("v".getBytes(UTF_8)), false, "fine"));
        List<Entry> before = KEYS.stream().map(ledger::entry).toList();
        for (int round = 0; round < 5; round++) {
            ledger.now = ledger.now.plusSeconds(3600);
            // This use comes after the sweep has decided.
            List<Housekeeping> steps = ledger.plan(ledger.now);
            ledger.apply(new Housekeeping.Used(NS, List.of(KEYS.get(1).id())));
            steps.forEach(ledger::apply);
        }
        assertThat(KEYS.stream().map(ledger::entry).filter(Objects::nonNull)).isEqualTo(before.subList(0, 2));
    }

    @Test
    void theUseOfAKeyThatHasGoneIsSweptAway() {
        SweptLedger ledger = new SweptLedger();
        KEYS.subList(0, 3).forEach(key -> ledger.apply("w", insert(key, "v", Terms.DEFAULT)));
        Instant start = ledger.now;
        ledger.apply(new Housekeeping.Used(NS, KEYS.stream().map(Key::id).toList()));
        assertThat(new Ages(ledger.view()).horizonLeaving(1)).isBeforeOrEqualTo(start);
        assertThat(ledger.export()).hasSize(3);
        ledger.plan(start.minusSeconds(60)).forEach(ledger::apply);
        assertThat(List.of(ledger.tables.size(Table.ENTRIES), ledger.tables.size(Table.USES)))
                .containsExactly(3, 3);
    }

    @Test
    void aHolderFromBeforeItsKeyWasForgottenStaysFenced() {
        SweptLedger ledger = new SweptLedger();
        Lease acquire = new Lease(KEY, Map.of(), Lease.Action.ACQUIRE, Duration.ofSeconds(90), null);
        ledger.apply("old", acquire);
        ledger.sweepAll();
        assertThat(ledger.entry(KEY)).as("while the lease is held").isNotNull();
        ledger.sweepAll();
        assertThat(ledger.entry(KEY)).isNull();

        ledger.apply("new", acquire);
        assertThat(ledger.apply("old", insert(KEY, "late", Terms.DEFAULT.withLease(1L))))
                .isEqualTo(Outcome.FENCED);
        assertThat(ledger.apply("new", insert(KEY, "fresh", Terms.DEFAULT.withLease(2L))))
                .isEqualTo(Outcome.STORED);
        Instant then = ledger.now;
        ledger.now = then.plusSeconds(5);
        ledger.apply("other", insert(KEY, "later", Terms.DEFAULT));
        assertThat(ledger.view().entryAt(NS, KEY.id(), then).claims())
                .extracting(Claim::writer)
                .containsExactly("new");
        ledger.plan(then.plusSeconds(1)).forEach(ledger::apply);
        assertThat(ledger.view().entryAt(NS, KEY.id(), then.plusSeconds(1)).claims())
                .extracting(Claim::writer)
                .containsExactly("new");
    }

    @Test
    void anEventIdOutlastsItsKeyForTwoMinutes() {
        SweptLedger ledger = new SweptLedger();
        Event event = Event.of(Author.of("w"), insert(KEY, "v", Terms.DEFAULT));
        ledger.apply(event);
        ledger.sweepAll();
        ledger.restart();
        assertThat(ledger.entry(KEY)).isNull();
        assertThat(ledger.apply(event)).isNull();
        IntStream.range(0, 3).forEach(unused -> ledger.sweepAll());
        assertThat(ledger.apply(event).outcome()).isEqualTo(Outcome.STORED);
    }

    @Test
    void anExportKeepsBothEventsOfAnIdThatWasForgottenAndUsedAgain() {
        SweptLedger ledger = new SweptLedger();
        ledger.apply(new Event("same", Author.of("w"), insert(KEY, "v", Terms.DEFAULT), null));
        ledger.now = ledger.now.plusSeconds(600);
        ledger.apply(new Housekeeping.Used(NS, List.of(KEY.id())));
        ledger.plan(ledger.now).forEach(ledger::apply);
        ledger.apply(new Event("same", Author.of("w"), Invalidate.of(NS, Selector.ANY.withId(KEY.id()), null), null));

        SweptLedger imported = new SweptLedger();
        ledger.export().forEach(imported::apply);
        assertThat(imported.entry(KEY).claims()).singleElement().matches(claim -> !claim.stands());
    }

    @Test
    void aLongHistoryIsCutInOneSweepAndExportedInPages() {
        SweptLedger ledger = new SweptLedger();
        for (int i = 0; i < 3 * Housekeeper.ROWS_PER_KEY; i++) {
            ledger.apply("w", insert(KEY, "v", Terms.DEFAULT));
        }
        assertThat(ledger.export()).hasSize(3 * Housekeeper.ROWS_PER_KEY).doesNotHaveDuplicates();
        ReadKeyEvents rest =
                new ReadKeyEvents(new ReadKeyEvents(null).answer(ledger.view()).next());
        List<List<Object>> before = ledger.standing(ledger.entry(KEY));
        ledger.now = ledger.now.plusSeconds(1);
        ledger.apply(new Housekeeping.Used(NS, List.of(KEY.id())));
        ledger.plan(ledger.now).forEach(ledger::apply);

        assertThat(ledger.tables.size(Table.HISTORY)).isEqualTo(2);
        assertThat(ledger.standing(ledger.entry(KEY))).isEqualTo(before);
        assertThat(rest.answer(ledger.view()).overtaken()).isTrue();
    }

    @Test
    void aPurgeErasesInlineBytesThatNoStandingClaimShares() {
        SweptLedger ledger = new SweptLedger();
        Instant start = ledger.now;
        ledger.apply("leaky", insert(KEYS.get(0), "first secret", Terms.DEFAULT));
        ledger.apply("leaky", insert(KEYS.get(0), "first secret", Terms.DEFAULT));
        ledger.apply("leaky", insert(KEYS.get(1), "second secret", Terms.DEFAULT.withLease(9L)));
        ledger.apply("leaky", insert(KEYS.get(2), "shared", Terms.DEFAULT));
        ledger.apply("sound", insert(KEYS.get(2), "shared", Terms.DEFAULT));
        ledger.apply("ops", Invalidate.purging(NS, Selector.ANY.withWriter("leaky"), null));
        List<Housekeeping> steps = ledger.plan(start);
        ledger.apply("leaky", insert(KEYS.get(0), "written later", Terms.DEFAULT));
        steps.forEach(ledger::apply);

        assertThat(ledger.stored()).doesNotContain("secret").contains("written later");
        assertThat(ledger.fold.view().content(NS, KEYS.get(2).id(), 5).inline())
                .isEqualTo(Bytes.of("shared".getBytes(UTF_8)));
        assertThat(ledger.fold.view().cursor().horizon().wantsSweep()).isFalse();
    }

    @Test
    void theHorizonForAShareLeavesThatShareOfWhatWasUsedLast() {
        SweptLedger ledger = new SweptLedger();
        List<Key> keys =
                IntStream.range(100, 200).mapToObj(i -> Key.of(NS, "k" + i)).toList();
        for (Key key : keys) {
            ledger.now = ledger.now.plusSeconds(1);
            ledger.apply("w", insert(key, "v".repeat(1000), Terms.DEFAULT));
        }
        ledger.apply(new Housekeeping.Used(
                NS, keys.subList(0, 10).stream().map(Key::id).toList()));
        ledger.plan(new Ages(ledger.view()).horizonLeaving(0.305)).forEach(ledger::apply);
        assertThat(keys)
                .filteredOn(key -> ledger.entry(key) != null)
                .isEqualTo(Stream.concat(keys.stream().limit(10), keys.stream().skip(80))
                        .toList());
    }

    private static Event randomEvent(Random random) {
        Key key = pick(random, KEYS.subList(0, 1 + random.nextInt(KEYS.size())));
        String value = "v" + random.nextInt(3);
        Digest digest = Digest.of(value.getBytes(UTF_8));
        Map<String, String> attributes = random.nextInt(5) == 0 ? Map.of("arch", "arm") : Map.of();
        Change change = switch (random.nextInt(14)) {
            case 0 -> Invalidate.of(NS, Selector.ANY.withId(key.id()).withDigest(digest), null);
            case 1 ->
                Invalidate.of(
                        NS,
                        Selector.ANY
                                .withWriter("w" + random.nextInt(3))
                                .withParts(random.nextBoolean() ? Map.of("a", "a0") : Map.of()),
                        null);
            case 2 -> new Reviewed(NS, key.id(), digest, random.nextInt(3) == 0, null);
            case 3 -> new Redirect(key, pick(random, KEYS));
            case 4 ->
                new Sign(NS, key.id(), digest, attributes, new Signature(null, null, Bytes.of(new byte[] {
                    (byte) random.nextInt(3)
                })));
            default ->
                insert(
                        key,
                        value,
                        Terms.DEFAULT
                                .withAttributes(attributes)
                                .withMode(random.nextInt(4) == 0 ? Mode.REPLACE : Mode.KEEP_FIRST)
                                .withVerdict(random.nextInt(4) == 0 ? Verdict.INVESTIGATE : Verdict.PASS)
                                .withAging(Aging.of(
                                        random.nextInt(3) == 0 ? Duration.ofSeconds(1 + random.nextInt(40)) : null)));
        };
        return Event.of(
                new Author("w" + random.nextInt(3), "run" + random.nextInt(2), random.nextInt(6) == 0 ? "pr" : null),
                change);
    }

    private static <T> T pick(Random random, List<T> items) {
        return items.get(random.nextInt(items.size()));
    }
}
