package dev.cacheledger.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.wire.Topics;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;

/** The things that go wrong. Each holds until the others serve every partition again, and is then undone. */
@SuppressWarnings("ImmutableEnumChecker") // The scripts capture nothing.
enum Fault {
    KILL_NODE(stage -> stage.whileDown(() -> {})),
    DELETE_STATE(stage ->
            stage.whileDown(() -> Scratch.delete(stage.fleet.data(stage.victim).resolve("state")))),
    KILL_BROKER(Stage::killABroker),
    PAUSE_NODE(stage ->
            stage.hold(() -> stage.node().signal("STOP"), () -> stage.node().signal("CONT"))),
    CUT_FROM_KAFKA(
            Victim.BEHIND_TUNNELS,
            stage -> stage.hold(() -> stage.fleet.brokers.cut(true), () -> stage.fleet.brokers.cut(false))),
    /** A limit of zero on the size of files fails every write to one, and needs no privilege. */
    FULL_DISK(stage -> stage.hold(stage::fillTheDisk, () -> stage.limitFiles("unlimited"))),
    DYING_PRODUCER(Stage::killAProducer),
    CUT_FROM_CONTROLLER(stage -> stage.depose(stage.fleet.leaderOf(stage.random.nextInt(Fleet.PARTITIONS)), false)),
    CUT_NODE_AND_BROKER(
            Victim.BEHIND_TUNNELS,
            stage -> stage.depose(stage.fleet.leaderOf(stage.fleet.partitionOf(stage.victim)), true)),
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

    /** Returns the longest time for which a partition was not served. */
    Duration inflict(Fleet fleet, Workload workload, Probe probe, Random random) {
        List<Integer> owners = fleet.owners();
        int victim = harmed == Victim.BEHIND_TUNNELS ? 0 : owners.get(random.nextInt(Fleet.NODES) % owners.size());
        probe.through((victim + 1) % Fleet.NODES);
        probe.reset();
        script.accept(new Stage(fleet, workload, probe, random, victim));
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

        /** Open stores work from memory for a long time, so the node is also made to open them again. */
        void fillTheDisk() {
            limitFiles("0");
            LedgerClient client = LedgerClient.to(fleet.url(victim)).attempts(1).build();
            assertThatThrownBy(() -> client.put(client.key("too much"), Scratch.bytes(random.nextLong(), 100_000)))
                    .isInstanceOf(LedgerException.class);
            fleet.expel(victim);
            Fleet.await("the node to close its partitions", () -> !fleet.owns(victim));
        }

        void limitFiles(String bytes) {
            if (node().process().isAlive()) {
                Program.in(fleet.data(victim))
                        .run("prlimit", "--pid", String.valueOf(node().process().pid()), "--fsize=" + bytes + ":")
                        .ok();
            }
        }

        void killAProducer() {
            String run = mark();
            Program.in(fleet.data(victim))
                    .run(Program.java(
                            DyingProducer.class.getName(), fleet.brokers.bootstrapServers(), Workload.NS.name(), run))
                    .exiting(9);
        }

        void killABroker() {
            int broker = random.nextInt(Fleet.BROKERS);
            hold(() -> fleet.brokers.kill(broker), () -> fleet.brokers.restart(broker));
        }

        /** It leads nothing by then, but each consumer is left an idle connection to it, which a Kafka client prefers. */
        void deposeTheCoordinator() {
            int coordinator = fleet.coordinator();
            fleet.lead(partition -> coordinator);
            probe.awaitServed();
            fleet.lead(partition -> (coordinator + 1) % Fleet.BROKERS);
            depose(coordinator, true);
            fleet.awaitHealthy();
            fleet.lead(partition -> partition % Fleet.BROKERS);
        }

        /** Cuts a broker off from the controller, perhaps with node 0, and withdraws values through the others. */
        void depose(int broker, boolean withNode) {
            String run = mark();
            String others = fleet.brokers.serversBesides(broker);
            hold(
                    () -> {
                        fleet.brokers.cutAllBut(broker, withNode);
                        fleet.depose(broker);
                        workload.withdrawThroughKafka(others, run);
                        workload.readEverywhere(run);
                    },
                    () -> {
                        fleet.brokers.cutFromController(broker, false);
                        fleet.brokers.cut(false);
                    });
        }

        /** As Kafka does to a group that has been idle for a week. One node loses its state too. */
        void deleteTheGroups() {
            IntStream.range(0, Fleet.NODES)
                    .forEach(node -> fleet.node(node).process().destroy());
            IntStream.range(0, Fleet.NODES)
                    .forEach(node -> fleet.node(node).await().ok());
            Fleet.await(
                    "the groups to be empty",
                    () -> fleet
                            .ask(admin ->
                                    admin.describeConsumerGroups(fleet.groups()).all())
                            .values()
                            .stream()
                            .allMatch(group -> group.members().isEmpty()));
            fleet.ask(admin -> admin.deleteConsumerGroups(fleet.groups()).all());
            Scratch.delete(fleet.data(victim).resolve("state"));
            IntStream.range(0, Fleet.NODES).forEach(fleet::start);
        }

        /** The selector is behind the group's offsets by then, so the standby gets it from its restore or not at all. */
        void killAfterASelector() {
            String run = mark();
            Fleet.await("the selector", () -> workload.invalidate(victim, null, run));
            Map<TopicPartition, OffsetSpec> latest = IntStream.range(0, Fleet.PARTITIONS)
                    .boxed()
                    .collect(Collectors.toMap(
                            partition -> new TopicPartition(Topics.DEFAULT.events(), partition),
                            unused -> OffsetSpec.latest()));
            var ends = fleet.ask(admin -> admin.listOffsets(latest).all());
            Fleet.await(
                    "the group to pass the selector",
                    () -> fleet.groups().stream()
                                    .flatMap(group -> fleet
                                            .ask(admin -> admin.listConsumerGroupOffsets(group)
                                                    .partitionsToOffsetAndMetadata())
                                            .entrySet()
                                            .stream())
                                    .filter(committed -> ends.containsKey(committed.getKey())
                                            && committed.getValue().offset()
                                                    > ends.get(committed.getKey())
                                                            .offset())
                                    .count()
                            == Fleet.PARTITIONS);
            whileDown(() -> workload.readEverywhere(run));
        }

        private String mark() {
            return Stream.generate(() -> workload.mark(random))
                    .limit(50)
                    .flatMap(Optional::stream)
                    .findFirst()
                    .orElseThrow();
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
