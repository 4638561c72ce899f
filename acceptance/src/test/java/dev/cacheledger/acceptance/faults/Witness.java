package dev.cacheledger.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Runs {@code cacheledger witness} again and again, on one state, against each node in turn. A node may fail to answer it. */
final class Witness implements AutoCloseable {
    private final List<Ran> runs = new CopyOnWriteArrayList<>();
    private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();

    Witness(Fleet fleet) {
        Cli cli = new Cli(Map.of(), Scratch.folder("witness"), "");
        var unused = thread.scheduleWithFixedDelay(
                () -> runs.add(cli.run(
                        "witness",
                        "--state",
                        "state",
                        "--url",
                        fleet.url(runs.size() % Fleet.NODES).toString())),
                0,
                1,
                TimeUnit.SECONDS);
    }

    /** Waits until it has asked every node once more. */
    void assertNoFork() {
        int before = runs.size();
        Fleet.await(
                "the witness",
                () -> runs.stream()
                                .skip(before + 1L)
                                .filter(ran -> ran.code() == 0)
                                .count()
                        >= Fleet.NODES);
        assertNoForkSoFar();
    }

    void assertNoForkSoFar() {
        assertThat(runs).filteredOn(ran -> ran.code() != 0 && ran.code() != 3).isEmpty();
    }

    @Override
    public void close() {
        thread.shutdownNow();
    }
}
