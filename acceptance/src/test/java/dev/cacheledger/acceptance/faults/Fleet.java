package dev.cacheledger.acceptance.faults;

import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Member;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.wire.Topics;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.admin.NewPartitionReassignment;
import org.apache.kafka.common.ElectionType;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.awaitility.Awaitility;

/** Three brokers and three nodes, as processes, with room for a fourth node. Node 0 reaches Kafka through tunnels. */
final class Fleet implements AutoCloseable {
    static final int NODES = 3;
    static final int BROKERS = 3;
    static final int PARTITIONS = 3;

    /** This version forgets throughout. It is longer than a key is in use, even through a fault. */
    static final Duration KEEP = Duration.ofSeconds(50);

    final Brokers brokers = new Brokers(BROKERS, "");
    private final int partitions;
    private final Path folder = Scratch.folder("fleet");
    private final List<Integer> ports =
            Stream.generate(Scratch::port).limit(NODES + 1).toList();
    private final Program.Running[] nodes = new Program.Running[NODES + 1];

    /** What {@link #start} runs. */
    String launcher;

    Fleet(String launcher, int partitions) throws IOException {
        this.launcher = launcher;
        this.partitions = partitions;
        Scratch.write(folder.resolve("forgets.yaml"), "history: {keep: " + KEEP.toSeconds() + "s, archive: archive}");
        Scratch.write(folder.resolve("plain.yaml"), "");
    }

    <T> T ask(String servers, Function<Admin, KafkaFuture<T>> call) {
        try (Admin admin = admin(servers)) {
            return TestKafka.await(call.apply(admin));
        }
    }

    <T> T ask(Function<Admin, KafkaFuture<T>> call) {
        return ask(brokers.bootstrapServers(), call);
    }

    int leaderOf(int partition) {
        return leaders(brokers.bootstrapServers()).get(partition);
    }

    /** The broker that leads each partition of the events, as {@code servers} know it. */
    private List<Integer> leaders(String servers) {
        return leaders(servers, Topics.DEFAULT.events());
    }

    private List<Integer> leaders(String servers, String topic) {
        return ask(servers, admin -> admin.describeTopics(List.of(topic)).allTopicNames())
                .get(topic)
                .partitions()
                .stream()
                .map(partition ->
                        partition.leader() == null ? -1 : partition.leader().id())
                .toList();
    }

    /** Hands each partition of the events to the broker that {@code leader} gives for it, as an operator would. */
    void lead(IntUnaryOperator leader) {
        lead(
                Topics.DEFAULT.events(),
                IntStream.range(0, partitions).map(leader).boxed().toList());
    }

    /** Has the next broker coordinate the groups. Kafka does the like by itself every five minutes, after a broker has come back. */
    void moveTheCoordinator() {
        lead("__consumer_offsets", List.of((coordinator() + 1) % BROKERS));
    }

    private void lead(String topic, List<Integer> wanted) {
        Map<TopicPartition, Optional<NewPartitionReassignment>> replicas = new HashMap<>();
        for (int partition = 0; partition < wanted.size(); partition++) {
            int first = wanted.get(partition);
            replicas.put(
                    new TopicPartition(topic, partition),
                    Optional.of(new NewPartitionReassignment(IntStream.range(first, first + BROKERS)
                            .mapToObj(broker -> broker % BROKERS)
                            .toList())));
        }
        ask(admin -> admin.alterPartitionReassignments(replicas).all());
        await("the chosen leaders", () -> {
            ask(admin -> admin.electLeaders(ElectionType.PREFERRED, replicas.keySet())
                    .partitions());
            return leaders(brokers.bootstrapServers(), topic).equals(wanted);
        });
    }

    /** The offsets' topic has one partition, so one broker coordinates every group. */
    int coordinator() {
        return ask(admin -> admin.describeConsumerGroups(groups()).all())
                .values()
                .iterator()
                .next()
                .coordinator()
                .id();
    }

    /** Cuts a broker off from the controller, and waits until others lead its partitions. */
    void depose(int broker) {
        brokers.cutFromController(broker, true);
        await(
                "a new leader",
                () -> leaders(brokers.serversBesides(broker)).stream()
                        .allMatch(leader -> leader >= 0 && leader != broker));
    }

    List<String> groups() {
        return ask(admin -> admin.listGroups().all()).stream()
                .map(GroupListing::groupId)
                .toList();
    }

    /** A partition of the events that the node owns, or else the first. */
    int partitionOf(int node) {
        try (Admin admin = admin(brokers.bootstrapServers())) {
            return groups().stream()
                    .flatMap(group -> new Member(admin, group, data(node)).describe().stream())
                    .flatMap(member -> member.assignment().topicPartitions().stream())
                    .filter(partition -> partition.topic().equals(Topics.DEFAULT.events()))
                    .map(TopicPartition::partition)
                    .findFirst()
                    .orElse(0);
        }
    }

    void expel(int node) {
        try (Admin admin = admin(brokers.bootstrapServers())) {
            groups().forEach(group -> new Member(admin, group, data(node)).expel());
        }
    }

    private static Admin admin(String servers) {
        return Admin.create(Map.of("bootstrap.servers", servers));
    }

    void startAll() {
        await("the brokers", brokers::isWhole);
        IntStream.range(0, NODES).forEach(this::start);
        awaitHealthy();
    }

    URI url(int node) {
        return URI.create("http://127.0.0.1:" + ports.get(node));
    }

    Program.Running node(int node) {
        return nodes[node];
    }

    Path data(int node) {
        return folder.resolve("node" + node);
    }

    void start(int node) {
        nodes[node] = Program.in(folder)
                .shortLived()
                .start(
                        launcher,
                        "serve",
                        "--config",
                        folder.resolve(forgets() ? "forgets.yaml" : "plain.yaml")
                                .toString(),
                        "--data",
                        data(node).toString(),
                        "--blobs",
                        folder.resolve("blobs").toString(),
                        "--port",
                        String.valueOf(ports.get(node)),
                        "--advertise",
                        url(node).toString(),
                        "--partitions",
                        String.valueOf(partitions),
                        "--bootstrap-servers",
                        node == 0 ? brokers.sideServers() : brokers.bootstrapServers());
    }

    boolean forgets() {
        return launcher.equals(Program.CACHELEDGER);
    }

    void terminate(int node) {
        nodes[node].process().destroy();
        nodes[node].await().ok();
    }

    void awaitReady(int node) {
        await("node " + node, () -> {
            if (!nodes[node].process().isAlive()) {
                throw new AssertionError(
                        "node " + node + " exited: " + nodes[node].await().all());
            }
            return new Http(url(node), Map.of())
                    .sendAsync("GET", "/readyz", null)
                    .handle((answer, down) -> answer != null && answer.status() == 200)
                    .join();
        });
    }

    /** The nodes that have a partition, since harming another would show little. */
    List<Integer> owners() {
        List<Integer> owners = new ArrayList<>();
        await(
                "a node to own a partition",
                () -> owners.addAll(
                        IntStream.range(0, NODES).filter(this::owns).boxed().toList()));
        return owners;
    }

    boolean owns(int node) {
        return partitionsOwnedBy(node) > 0;
    }

    void awaitOwnersBesides(int lost) {
        await(
                "the others to own every partition",
                () -> IntStream.range(0, NODES)
                                .filter(node -> node != lost)
                                .map(this::partitionsOwnedBy)
                                .sum()
                        == partitions);
    }

    private int partitionsOwnedBy(int node) {
        return (int) new Http(url(node), Map.of()).metric("cacheledger_partitions_owned");
    }

    /** What each node says of itself, for a failure's message. */
    String readiness() {
        return IntStream.range(0, NODES)
                .mapToObj(node -> "\nnode " + node + ": "
                        + new Http(url(node), Map.of())
                                .sendAsync("GET", "/readyz", null)
                                .handle((answer, down) -> answer == null ? down.toString() : answer.text())
                                .join()
                        + "\n" + nodes[node].errSoFar())
                .collect(Collectors.joining());
    }

    void awaitHealthy() {
        await("the brokers", brokers::isWhole);
        IntStream.range(0, NODES).forEach(this::awaitReady);
    }

    static void await(String what, Callable<Boolean> condition) {
        Awaitility.await(what)
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(250))
                .atMost(Duration.ofMinutes(3))
                .until(condition);
    }

    @Override
    public void close() throws IOException {
        Stream.of(nodes).filter(Objects::nonNull).forEach(Program.Running::close);
        brokers.close();
    }
}
