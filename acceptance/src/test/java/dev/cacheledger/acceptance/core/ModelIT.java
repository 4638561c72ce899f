package dev.cacheledger.acceptance.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.acceptance.fixture.RandomEvents;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Words;
import dev.cacheledger.producer.LedgerProducer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

/** Random events, with repeats and restarts, must leave the real ledger where they leave {@link NaiveLedger}. */
class ModelIT {
    private static final int SEEDS = 12;
    private static final int ROUNDS = 3;
    private static final int EVENTS_PER_ROUND = 70;

    @Test
    void theLedgerAgreesWithANaiveModel() {
        List<RandomEvents> worlds = IntStream.range(0, SEEDS)
                .mapToObj(seed -> new RandomEvents(seed, new Namespace("seed" + seed)))
                .toList();
        Set<String> answers = new HashSet<>();
        try (TestNode node = new TestNode("").start();
                LedgerProducer producer = node.producer("unused")) {
            for (int round = 0; round < ROUNDS; round++) {
                worlds.forEach(world -> append(world, producer));
                if (round > 0) {
                    node.close();
                    if (round == 2) {
                        Scratch.delete(node.data.resolve("state"));
                    }
                    node.start();
                }
                worlds.forEach(world -> compare(world, node, answers));
                node.cli("default").run("verify").ok();
            }
        }
        assertThat(answers)
                .as("the kinds of answer that were compared")
                .contains("hit", "stale", "absent", "invalidated", "no-match", "untrusted", "dangling", "loop");
    }

    /**
     * Each round moves the horizon to a random day, and starts the node again, at times with no state. Then all that has not
     * been reviewed or read is forgotten, and the ledger goes on from what is left.
     */
    @Test
    void withHorizonsNoAnswerDiffersExceptByAMiss() {
        Random random = new Random(16);
        List<RandomEvents> worlds = IntStream.range(0, SEEDS / 2)
                .mapToObj(seed -> new RandomEvents(seed, new Namespace("seed" + seed), Duration.ofDays(1)))
                .toList();
        Instant horizon = Instant.parse("2020-01-01T00:00:00Z");
        try (TestNode node = new TestNode("").start();
                LedgerProducer producer = node.producer("unused")) {
            for (int round = 0; round < ROUNDS; round++) {
                worlds.forEach(world -> append(world, producer));
                horizon = horizon.plus(Duration.ofDays(20 + random.nextInt(30)));
                restart(
                        node,
                        "history: {keep: "
                                + Duration.between(horizon, Instant.now()).toSeconds() + "s}",
                        false);
                Instant asked = horizon;
                Awaitility.await()
                        .until(() -> worlds.stream()
                                .allMatch(world -> world.keys.stream()
                                        .allMatch(key -> horizonOf(node, key).equals(Optional.of(asked)))));
                restart(node, "", round > 0);
                worlds.forEach(world -> compareAnswers(world, node, asked, new HashSet<>()));
                node.cli("default").run("verify").ok();
            }
            forgetEntries(worlds, node, producer);
        }
    }

    private static void forgetEntries(List<RandomEvents> worlds, TestNode node, LedgerProducer producer) {
        LedgerClient marker = node.client("marker", "w");
        List<Key> markers =
                IntStream.range(0, 20).mapToObj(i -> marker.key("k" + i)).toList();
        markers.forEach(key -> marker.put(key, new byte[1]));
        restart(node, "history: {keep: 2s}", false);
        Awaitility.await().until(() -> {
            worlds.forEach(world -> clientOf(world, node)
                    .download(world.keys.get(3), ReadOptions.DEFAULT.withAllowStale(true))
                    .close());
            return marker.list(Selector.ANY).findAny().isEmpty();
        });
        restart(node, "", true);
        List<Key> forgotten = new ArrayList<>();
        for (RandomEvents world : worlds) {
            NaiveLedger model = new NaiveLedger();
            world.sent.forEach(model::apply);
            LedgerClient client = clientOf(world, node);
            world.keys.stream()
                    .filter(key -> client.history(key).findAny().isEmpty())
                    .forEach(key -> {
                        model.forget(key);
                        forgotten.add(key);
                    });
            // On a slow machine a repeat might come after its id has been forgotten, so there are none here.
            List<Event> earlier = List.copyOf(world.sent);
            for (int step = 0; step < 3; step++) {
                assertThat(client.entries(world.keys, ReadOptions.DEFAULT).stream()
                                .map(ModelIT::summary))
                        .isEqualTo(world.keys.stream()
                                .map(key -> model.lookup(key, Map.of(), 1, false, Instant.now()))
                                .toList());
                Stream.generate(world::next)
                        .limit(10)
                        .filter(event -> !earlier.contains(event))
                        .forEach(event -> {
                            producer.append(event).join();
                            model.apply(event);
                        });
            }
        }
        assertThat(forgotten).hasSizeBetween(worlds.size(), 8 * worlds.size());
        node.cli("default").run("verify").ok();
    }

    private static void append(RandomEvents world, LedgerProducer producer) {
        IntStream.range(0, EVENTS_PER_ROUND)
                .forEach(unused -> producer.append(world.next()).join());
    }

    private static void restart(TestNode node, String yaml, boolean withoutState) {
        node.close();
        node.configure(yaml);
        if (withoutState) {
            Scratch.delete(node.data.resolve("state"));
        }
        node.start();
    }

    private static Optional<Instant> horizonOf(TestNode node, Key key) {
        return new AuditClient(node.client(key.namespace().name(), "reader")).horizon(key);
    }

    private static LedgerClient clientOf(RandomEvents world, TestNode node) {
        return node.client(world.keys.get(0).namespace().name(), "reader");
    }

    private static void compare(RandomEvents world, TestNode node, Set<String> answers) {
        compareAnswers(world, node, Instant.EPOCH, answers);
        compareOutcomes(world, clientOf(world, node));
    }

    private static void compareAnswers(RandomEvents world, TestNode node, Instant horizon, Set<String> answers) {
        LedgerClient client = clientOf(world, node);
        for (int read = 0; read < 12; read++) {
            Instant at = read < 4 ? world.now : world.someTime();
            Map<String, String> attributes = world.attributes();
            int minWriters = world.chance(4) ? 2 : 1;
            boolean reviewedOnly = world.chance(5);
            NaiveLedger model = new NaiveLedger();
            world.sent.stream()
                    .filter(event -> !event.importedTime().isAfter(at))
                    .forEach(model::apply);
            ReadOptions options = ReadOptions.DEFAULT
                    .withAt(at)
                    .withAttributes(attributes)
                    .withMinWriters(minWriters)
                    .withReviewedOnly(reviewedOnly);
            if (at.isBefore(horizon)) {
                assertThatThrownBy(() -> client.entries(world.keys, options))
                        .isInstanceOfSatisfying(
                                LedgerException.class,
                                refused -> assertThat(refused.status()).isEqualTo(410));
                continue;
            }
            List<EntryView> entries = client.entries(world.keys, options);
            assertThat(entries.stream().map(ModelIT::summary))
                    .as("%s at %s", client.namespace(), at)
                    .isEqualTo(world.keys.stream()
                            .map(key -> model.lookup(key, attributes, minWriters, reviewedOnly, at))
                            .toList());
            entries.forEach(entry -> answers.add(Words.of(entry.reason() == null ? entry.status() : entry.reason())));
        }
    }

    private static void compareOutcomes(RandomEvents world, LedgerClient client) {
        NaiveLedger model = new NaiveLedger();
        List<String> expected = new ArrayList<>();
        for (Event event : world.sent) {
            Outcome outcome = model.apply(event);
            if (outcome != null && event.change().id() != null) {
                expected.add(event.eventId() + " " + outcome);
            }
        }
        assertThat(world.keys.stream()
                        .flatMap(client::history)
                        .filter(event -> event.id() != null)
                        .map(event -> event.eventId() + " " + event.outcome()))
                .containsExactlyInAnyOrderElementsOf(expected);
    }

    private static String summary(EntryView entry) {
        ClaimView winner = entry.winner();
        return Words.of(entry.status()) + " "
                + (winner == null
                        ? Words.of(entry.reason())
                        : winner.digest() + " " + winner.writer() + " " + entry.alert());
    }
}
