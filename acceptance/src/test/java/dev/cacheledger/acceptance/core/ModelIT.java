package dev.cacheledger.acceptance.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.RandomEvents;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Event;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Words;
import dev.cacheledger.producer.LedgerProducer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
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
                for (RandomEvents world : worlds) {
                    IntStream.range(0, EVENTS_PER_ROUND)
                            .forEach(unused -> producer.append(world.next()).join());
                }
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

    private static void compare(RandomEvents world, TestNode node, Set<String> answers) {
        LedgerClient client = node.client(world.keys.get(0).namespace().name(), "reader");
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
            List<EntryView> entries = client.entries(world.keys, options);
            assertThat(entries.stream().map(ModelIT::summary))
                    .as("%s at %s", client.namespace(), at)
                    .isEqualTo(world.keys.stream()
                            .map(key -> model.lookup(key, attributes, minWriters, reviewedOnly, at))
                            .toList());
            entries.forEach(entry -> answers.add(Words.of(entry.reason() == null ? entry.status() : entry.reason())));
        }
        compareOutcomes(world, client);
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
