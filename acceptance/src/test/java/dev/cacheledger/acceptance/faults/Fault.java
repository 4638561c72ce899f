package dev.cacheledger.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The things that go wrong. Each holds until the others serve every partition again, and is then undone. */
@SuppressWarnings("ImmutableEnumChecker") // The scripts capture nothing.
enum Fault {
    KILL_NODE(stage -> stage.whileDown(() -> {})),
    DELETE_STATE(stage ->
            stage.whileDown(() -> Scratch.delete(stage.fleet.data(stage.victim).resolve("state")))),
    KILL_BROKER(stage ->
            stage.hold(() -> stage.fleet.brokers.kill(stage.victim), () -> stage.fleet.brokers.restart(stage.victim))),
    PAUSE_NODE(stage ->
            stage.hold(() -> stage.node().signal("STOP"), () -> stage.node().signal("CONT"))),
    CUT_FROM_KAFKA(stage -> stage.hold(() -> stage.fleet.brokers.cut(true), () -> stage.fleet.brokers.cut(false))),
    /** A limit of zero on the size of files fails every write to one, and needs no privilege. */
    FULL_DISK(stage -> stage.hold(() -> stage.limitFiles("0"), () -> stage.limitFiles("unlimited"))),
    DYING_PRODUCER(Stage::killAProducer),
    JOIN(Stage::addAndRemoveANode),
    ROLLING_RESTART(Stage::restartEachNode);

    private final Consumer<Stage> script;

    Fault(Consumer<Stage> script) {
        this.script = script;
    }

    /** Returns the longest time for which a partition was not served. */
    Duration inflict(Fleet fleet, Workload workload, Probe probe, Random random) {
        List<Integer> owners = fleet.owners();
        int victim = this == CUT_FROM_KAFKA ? 0 : owners.get(random.nextInt(Fleet.NODES) % owners.size());
        probe.through((victim + 1) % Fleet.NODES);
        probe.reset();
        script.accept(new Stage(fleet, workload, probe, random, this == KILL_BROKER ? random.nextInt(3) : victim));
        fleet.awaitHealthy();
        return probe.awaitServed();
    }

    record Stage(Fleet fleet, Workload workload, Probe probe, Random random, int victim) {
        Program.Running node() {
            return fleet.node(victim);
        }

        void hold(Runnable begin, Runnable end) {
            begin.run();
            try {
                probe.awaitServed();
            } finally {
                end.run();
            }
        }

        void whileDown(Runnable meanwhile) {
            hold(() -> node().close(), () -> {
                meanwhile.run();
                fleet.start(victim);
            });
        }

        void limitFiles(String bytes) {
            if (node().process().isAlive()) {
                Program.in(fleet.data(victim))
                        .run("prlimit", "--pid", String.valueOf(node().process().pid()), "--fsize=" + bytes + ":")
                        .ok();
                if (bytes.equals("0")) {
                    LedgerClient client =
                            LedgerClient.to(fleet.url(victim)).attempts(1).build();
                    assertThatThrownBy(
                                    () -> client.put(client.key("too much"), Scratch.bytes(random.nextLong(), 100_000)))
                            .isInstanceOf(LedgerException.class);
                }
            }
        }

        void killAProducer() {
            String run = Stream.generate(() -> workload.mark(random))
                    .limit(50)
                    .flatMap(Optional::stream)
                    .findFirst()
                    .orElseThrow();
            Program.in(fleet.data(victim))
                    .run(Program.java(
                            DyingProducer.class.getName(), fleet.brokers.bootstrapServers(), Workload.NS.name(), run))
                    .exiting(9);
        }

        void addAndRemoveANode() {
            fleet.start(Fleet.NODES);
            fleet.awaitReady(Fleet.NODES);
            probe.awaitServed();
            fleet.terminate(Fleet.NODES);
        }

        void restartEachNode() {
            for (int node = 0; node < Fleet.NODES; node++) {
                probe.through((node + 1) % Fleet.NODES);
                probe.awaitServed();
                fleet.terminate(node);
                fleet.start(node);
                fleet.awaitReady(node);
            }
        }
    }
}
