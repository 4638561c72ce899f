package dev.cacheledger.acceptance.faults;

import dev.cacheledger.acceptance.fixture.Scratch;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** The things that go wrong. Each holds until every partition is served again, and has an owner that is unharmed, and is then undone. */
@SuppressWarnings("ImmutableEnumChecker") // The scripts capture nothing.
enum Fault {
    KILL_NODE(stage -> stage.whileDown(() -> {})),
    DELETE_STATE(stage -> stage.whileDown(
            () -> Scratch.delete(stage.fleet().data(stage.victim()).resolve("state")))),
    KILL_NODE_AND_MOVE_COORDINATOR(Stage::killAndMoveTheCoordinator),
    KILL_BROKER(Stage::killABroker),
    PAUSE_NODE(stage -> stage.harmTheNode(
            () -> stage.node().signal("STOP"), () -> stage.node().signal("CONT"))),
    CUT_FROM_KAFKA(
            Victim.BEHIND_TUNNELS,
            stage -> stage.harmTheNode(
                    () -> stage.fleet().brokers.cut(true),
                    () -> stage.fleet().brokers.cut(false))),
    /** A limit of zero on the size of files fails every write to one, and needs no privilege. */
    FULL_DISK(stage -> stage.harmTheNode(stage::fillTheDisk, () -> stage.limitFiles("unlimited"))),
    DYING_PRODUCER(Stage::killAProducer),
    CUT_FROM_CONTROLLER(stage ->
            stage.depose(stage.fleet().leaderOf(stage.random().nextInt(Fleet.PARTITIONS)), false)),
    CUT_NODE_AND_BROKER(
            Victim.BEHIND_TUNNELS,
            stage -> stage.depose(stage.fleet().leaderOf(stage.fleet().partitionOf(stage.victim())), true)),
    CUT_NODE_AND_COORDINATOR(Victim.BEHIND_TUNNELS, Stage::deposeTheCoordinator),
    DELETE_GROUP(Stage::deleteTheGroups),
    TAKEOVER_AFTER_SELECTOR(Stage::killAfterASelector),
    JOIN(Stage::addAndRemoveANode),
    ROLLING_RESTART(Stage::restartEachNode);

    /** The node that a fault harms. The probe goes through another. */
    private enum Victim {
        ANY_OWNER,
        BEHIND_TUNNELS
    }

    private final Victim harmed;
    private final Consumer<Stage> script;

    Fault(Consumer<Stage> script) {
        this(Victim.ANY_OWNER, script);
    }

    Fault(Victim harmed, Consumer<Stage> script) {
        this.harmed = harmed;
        this.script = script;
    }

    /**
     * How long getting over a fault took.
     *
     * @param outage the longest time for which a partition was not served
     * @param takeover until other nodes owned the victim's partitions, if it lost them
     */
    record Recovery(Duration outage, Optional<Duration> takeover) {}

    Recovery inflict(Fleet fleet, Workload workload, Probe probe, Random random) {
        List<Integer> owners = fleet.owners();
        int victim = harmed == Victim.BEHIND_TUNNELS ? 0 : owners.get(random.nextInt(Fleet.NODES) % owners.size());
        probe.through((victim + 1) % Fleet.NODES);
        probe.reset();
        AtomicReference<Duration> takeover = new AtomicReference<>();
        script.accept(new Stage(fleet, workload, probe, random, victim, takeover::set));
        fleet.awaitHealthy();
        return new Recovery(probe.awaitServed(), Optional.ofNullable(takeover.get()));
    }
}
