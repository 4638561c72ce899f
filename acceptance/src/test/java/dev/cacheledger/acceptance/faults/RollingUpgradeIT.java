package dev.cacheledger.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.wire.Topics;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("clients")
class RollingUpgradeIT {
    @Test
    void aClusterRollsFromTheReleaseUnderLoadAndThenDropsItsChangelogs() throws IOException {
        History history;
        try (Fleet fleet = new Fleet(Program.RELEASE)) {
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
                    int before = workload.history.invalidations.size();
                    Fleet.await("more history", () -> workload.history.invalidations.size() >= before + 10);
                }
                Fleet.await("the changelogs to go", () -> changelogs(fleet).isEmpty());
                fleet.awaitHealthy();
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
}
