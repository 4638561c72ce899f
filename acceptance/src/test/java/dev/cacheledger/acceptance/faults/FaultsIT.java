package dev.cacheledger.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Words;
import dev.cacheledger.wire.Topics;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Each kind of fault once, or with {@code -Dfaults=N}, N of them. {@code -Dseed} picks their order and their victims,
 * {@code -Donly=delete-group,join} some kinds, and {@code -Dlauncher} another build's {@code bin/cacheledger}.
 */
@Tag("clients")
class FaultsIT {
    @Test
    void nothingAcknowledgedIsLostAndNothingWithdrawnIsServed() throws IOException {
        long seed = Long.getLong("seed", 1);
        List<Fault> round = new ArrayList<>(List.of(Fault.values()));
        round.removeIf(
                fault -> !List.of(System.getProperty("only", Words.of(fault)).split(",", -1))
                        .contains(Words.of(fault)));
        int count = Integer.getInteger("faults", round.size());
        Random random = new Random(seed);
        Map<Fault, List<Duration>> outages = new EnumMap<>(Fault.class);
        History history;
        try (Fleet fleet = new Fleet(System.getProperty("launcher", Program.CACHELEDGER))) {
            fleet.startAll();
            assertReplicated(fleet);
            try (Workload workload = new Workload(fleet, seed);
                    Probe probe = new Probe(fleet)) {
                for (int i = 0; i < count; i++) {
                    if (i % round.size() == 0) {
                        Collections.shuffle(round, random);
                    }
                    Fault fault = round.get(i % round.size());
                    Duration outage = fault.inflict(fleet, workload, probe, random);
                    outages.computeIfAbsent(fault, unused -> new ArrayList<>()).add(outage);
                    System.out.printf(
                            "fault %d of %d: %s, served again after %.1f s%n",
                            i + 1, count, Words.of(fault), outage.toMillis() / 1000.0);
                }
                history = workload.finish();
            }
        }
        report(outages, history);
        assertThat(Checker.violations(history)).isEmpty();
        assertThat(history.puts)
                .extracting(History.Put::outcome)
                .as("what the run exercised")
                .contains(Outcome.STORED, Outcome.CONFLICT, Outcome.FENCED);
        assertThat(history.selectors)
                .extracting(swept -> swept.withdrawn().get(0))
                .contains(true, false);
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

    private static void report(Map<Fault, List<Duration>> outages, History history) {
        System.out.println("| Fault | Times | Median | Longest |");
        outages.forEach((fault, times) -> {
            List<Double> seconds = times.stream()
                    .sorted()
                    .map(time -> time.toMillis() / 1000.0)
                    .toList();
            System.out.printf(
                    "| %s | %d | %.1f s | %.1f s |%n",
                    Words.of(fault), seconds.size(), seconds.get(seconds.size() / 2), seconds.get(seconds.size() - 1));
        });
        System.out.printf(
                "Checked %d inserts (%d unacknowledged), %d invalidations, %d selectors and %d reads.%n",
                history.puts.size(),
                history.puts.stream().filter(put -> put.outcome() == null).count(),
                history.invalidations.size(),
                history.selectors.size(),
                history.reads.size());
    }
}
