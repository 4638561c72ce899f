package dev.cacheledger.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Words;
import dev.cacheledger.producer.LedgerProducer;
import dev.cacheledger.wire.Topics;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Three nodes on three brokers. These tests are one class so that Maven never runs two such fleets at once. */
@Tag("clients")
class FaultsIT {
    /**
     * Each kind of fault once, or with {@code -Dfaults=N}, N of them. {@code -Dseed} picks their order and their victims,
     * {@code -Donly=delete-group,join} some kinds, and {@code -Dlauncher} another build's {@code bin/cacheledger}.
     */
    @Test
    void nothingAcknowledgedIsLostAndNothingWithdrawnIsServed() throws IOException {
        long seed = Long.getLong("seed", 1);
        List<Fault> round = new ArrayList<>(List.of(Fault.values()));
        round.removeIf(
                fault -> !List.of(System.getProperty("only", Words.of(fault)).split(",", -1))
                        .contains(Words.of(fault)));
        int count = Integer.getInteger("faults", round.size());
        Random random = new Random(seed);
        Map<Fault, List<Fault.Recovery>> recoveries = new EnumMap<>(Fault.class);
        History history;
        try (Fleet fleet = new Fleet(System.getProperty("launcher", Program.CACHELEDGER), Fleet.PARTITIONS)) {
            fleet.startAll();
            assertReplicated(fleet);
            try (Workload workload = new Workload(fleet, seed);
                    Probe probe = new Probe(fleet);
                    Witness witness = new Witness(fleet)) {
                for (int i = 0; i < count; i++) {
                    if (i % round.size() == 0) {
                        Collections.shuffle(round, random);
                    }
                    Fault fault = round.get(i % round.size());
                    Fault.Recovery recovery;
                    try {
                        recovery = fault.inflict(fleet, workload, probe, random);
                    } catch (ConditionTimeoutException e) {
                        throw new AssertionError(
                                "during " + Words.of(fault) + ": " + e.getMessage() + fleet.readiness(), e);
                    }
                    recoveries
                            .computeIfAbsent(fault, unused -> new ArrayList<>())
                            .add(recovery);
                    System.out.printf(
                            "fault %d of %d: %s, served again after %s%s%n",
                            i + 1,
                            count,
                            Words.of(fault),
                            seconds(recovery.outage()),
                            recovery.takeover()
                                    .map(time -> ", owned after " + seconds(time))
                                    .orElse(""));
                    witness.assertNoForkSoFar();
                }
                witness.assertNoFork();
                history = workload.finish();
            }
            if (fleet.forgets()) {
                Fleet.await(
                        "every partition to have been cut",
                        () -> fleet
                                .ask(admin -> admin.listOffsets(IntStream.range(0, Fleet.PARTITIONS)
                                                .boxed()
                                                .collect(Collectors.toMap(
                                                        partition ->
                                                                new TopicPartition(Topics.DEFAULT.events(), partition),
                                                        unused -> OffsetSpec.earliest())))
                                        .all())
                                .values()
                                .stream()
                                .allMatch(start -> start.offset() > 0));
            }
        }
        report(recoveries, history);
        assertThat(Checker.violations(history)).isEmpty();
        assertThat(history.puts)
                .extracting(History.Put::outcome)
                .as("what the run exercised")
                .contains(Outcome.STORED, Outcome.CONFLICT, Outcome.FENCED);
        assertThat(history.selectors)
                .extracting(swept -> swept.withdrawn().get(0))
                .containsAll(recoveries.containsKey(Fault.DYING_PRODUCER) ? List.of(true, false) : List.of(true));
    }

    /** Under load, a node that is cut off falls behind and declines anyway. Here it is idle, so its state looks current. */
    @Test
    void aNodeThatReachesOnlyTheOldLeaderServesNothingWithdrawnAndThenFindsTheNewOne() throws IOException {
        Key key = Key.of(Namespace.DEFAULT, "k");
        String path = "/v1/ns/default/value?part.key=k";
        try (Fleet fleet = new Fleet(System.getProperty("launcher", Program.CACHELEDGER), 1)) {
            Fleet.await("the brokers", fleet.brokers::isWhole);
            fleet.start(0);
            fleet.awaitReady(0);
            Http node = new Http(fleet.url(0), Map.of());
            LedgerClient client = LedgerClient.to(fleet.url(0)).attempts(1).build();
            client.put(key, new byte[1]);
            assertThat(node.get(path).status()).isEqualTo(200);

            int broker = fleet.leaderOf(0);
            fleet.brokers.cutAllBut(broker, true);
            fleet.depose(broker);
            try (LedgerProducer producer = LedgerProducer.to(fleet.brokers.serversBesides(broker), Author.of("direct"))
                    .connect()) {
                producer.invalidate(key.namespace(), Selector.ANY.withId(key.id()), null)
                        .join();
            }
            assertThat(node.get(path).status()).isEqualTo(503);

            // The node's only open connections are now to the old leader, which still says that it leads.
            fleet.brokers.cutAllBut(broker, false);
            Fleet.await("a miss", () -> {
                int status = node.get(path).status();
                assertThat(status).isIn(404, 503);
                return status == 404;
            });
            Fleet.await(
                    "a write",
                    () -> Workload.attempt(() -> client.put(key, new byte[2])).isPresent());
            assertThat(node.get(path).status()).isEqualTo(200);
        }
    }

    @Test
    void aClusterRollsFromTheReleaseUnderLoadAndThenDropsItsChangelogs() throws IOException {
        History history;
        try (Fleet fleet = new Fleet(Program.RELEASE, Fleet.PARTITIONS)) {
            fleet.startAll();
            try (Workload workload = new Workload(fleet, 1);
                    Probe probe = new Probe(fleet)) {
                Fleet.await("some history", () -> workload.history.invalidations.size() >= 10);
                fleet.launcher = Program.CACHELEDGER;
                for (int node = 0; node < Fleet.NODES; node++) {
                    assertThat(changelogs(fleet))
                            .as("while a node of the release runs")
                            .hasSize(10);
                    probe.through((node + 1) % Fleet.NODES);
                    probe.awaitServed();
                    fleet.terminate(node);
                    fleet.start(node);
                    fleet.awaitReady(node);
                    if (node == 0) {
                        // A node of the release would stop at a label.
                        Http upgraded = new Http(fleet.url(0), Map.of());
                        assertThat(List.of(
                                        upgraded.put("/v1/ns/default/value?part.key=k&label.commit=c", "x"),
                                        upgraded.post("/v1/sessions", "{}")))
                                .allMatch(refused -> refused.text().contains("until every node has been upgraded"));
                    }
                    int before = workload.history.invalidations.size();
                    Fleet.await("more history", () -> workload.history.invalidations.size() >= before + 10);
                }
                Fleet.await("the changelogs to go", () -> changelogs(fleet).isEmpty());
                fleet.awaitHealthy();
                Fleet.await(
                        "a session",
                        () -> new Http(fleet.url(0), Map.of())
                                        .post("/v1/sessions", "{}")
                                        .status()
                                == 200);
                history = workload.finish();
            }
            assertThat(fleet.groups()).containsOnly(Topics.DEFAULT.eventsGroup(), Topics.DEFAULT.accessGroup());
        }
        assertThat(Checker.violations(history)).isEmpty();
        assertThat(history.reads).anyMatch(got -> got.value() != null);
    }

    private static List<String> changelogs(Fleet fleet) {
        return fleet.ask(admin -> admin.listTopics().names()).stream()
                .filter(topic -> topic.endsWith("-changelog"))
                .toList();
    }

    private static void assertReplicated(Fleet fleet) {
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", fleet.brokers.bootstrapServers()))) {
            assertThat(admin.describeTopics(List.of(Topics.DEFAULT.events()))
                            .allTopicNames()
                            .toCompletionStage()
                            .toCompletableFuture()
                            .join()
                            .get(Topics.DEFAULT.events())
                            .partitions())
                    .allMatch(partition -> partition.replicas().size() == 3);
        }
    }

    private static String seconds(Duration time) {
        return "%.1f s".formatted(time.toMillis() / 1000.0);
    }

    private static String medianAndLongest(Stream<Duration> times) {
        List<String> sorted = times.sorted().map(FaultsIT::seconds).toList();
        return sorted.isEmpty() ? "|" : sorted.get(sorted.size() / 2) + " | " + sorted.get(sorted.size() - 1);
    }

    private static void report(Map<Fault, List<Fault.Recovery>> recoveries, History history) {
        System.out.println("| Fault | Times | Served again: median | Longest | New owner: median | Longest |");
        recoveries.forEach((fault, all) -> System.out.printf(
                "| %s | %d | %s | %s |%n",
                Words.of(fault),
                all.size(),
                medianAndLongest(all.stream().map(Fault.Recovery::outage)),
                medianAndLongest(all.stream().flatMap(recovery -> recovery.takeover().stream()))));
        System.out.printf(
                "Checked %d inserts (%d unacknowledged), %d invalidations, %d selectors and %d reads.%n",
                history.puts.size(),
                history.puts.stream().filter(put -> put.outcome() == null).count(),
                history.invalidations.size(),
                history.selectors.size(),
                history.reads.size());
    }
}
