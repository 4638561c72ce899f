package dev.cacheledger.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.wire.Topics;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;

/** What one {@link Fault} is played out on, and the steps of their scripts. */
record Stage(Fleet fleet, Workload workload, Probe probe, Random random, int victim, Consumer<Duration> takenOver) {
    /** Most of a node's session with its group. */
    private static final Duration LATE_IN_A_SESSION = Duration.ofMillis(4500);

    Program.Running node() {
        return fleet.node(victim);
    }

    /** A standby serves long before it owns, so this also waits for that. */
    void harmTheNode(Runnable begin, Runnable end) {
        hold(
                () -> {
                    long start = System.nanoTime();
                    begin.run();
                    fleet.awaitOwnersBesides(victim);
                    takenOver.accept(Duration.ofNanos(System.nanoTime() - start));
                },
                end);
    }

    private void hold(Runnable begin, Runnable end) {
        try {
            begin.run();
            probe.awaitServed();
        } finally {
            end.run();
        }
    }

    void whileDown(Runnable meanwhile) {
        harmTheNode(() -> node().close(), () -> {
            meanwhile.run();
            fleet.start(victim);
        });
    }

    /** A new coordinator starts every session afresh, the dead node's too. */
    void killAndMoveTheCoordinator() {
        harmTheNode(
                () -> {
                    node().close();
                    LockSupport.parkNanos(LATE_IN_A_SESSION.toNanos());
                    fleet.moveTheCoordinator();
                },
                () -> fleet.start(victim));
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
        Runnable begin = () -> {
            fleet.brokers.cutAllBut(broker, withNode);
            fleet.depose(broker);
            workload.withdrawThroughKafka(others, run);
            workload.readEverywhere(run);
        };
        Runnable end = () -> {
            fleet.brokers.cutFromController(broker, false);
            fleet.brokers.cut(false);
        };
        if (withNode) {
            harmTheNode(begin, end);
        } else {
            hold(begin, end);
        }
    }

    /** As Kafka does to a group that has been idle for a week. One node loses its state too. */
    void deleteTheGroups() {
        IntStream.range(0, Fleet.NODES)
                .forEach(node -> fleet.node(node).process().destroy());
        IntStream.range(0, Fleet.NODES).forEach(node -> fleet.node(node).await().ok());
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
                                                > ends.get(committed.getKey()).offset())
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
