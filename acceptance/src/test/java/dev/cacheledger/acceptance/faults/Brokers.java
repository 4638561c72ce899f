package dev.cacheledger.acceptance.faults;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import kafka.tools.StorageTool;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.Uuid;

/** Kafka brokers as processes on loopback, each also a controller. */
public final class Brokers implements AutoCloseable {
    private final List<Path> configs = new ArrayList<>();
    private final List<Program.Running> running = new ArrayList<>();
    private final List<Integer> ports = new ArrayList<>();
    private final List<Tunnel> tunnels = new ArrayList<>();

    /** Besides its main listener, each has one that is reached through a {@link Tunnel}. {@code settings} are lines. */
    public Brokers(int count, String settings) throws IOException {
        Path folder = Scratch.folder("brokers");
        List<Integer> controllers = Stream.generate(Scratch::port).limit(count).toList();
        String voters = IntStream.range(0, count)
                .mapToObj(i -> i + "@127.0.0.1:" + controllers.get(i))
                .collect(Collectors.joining(","));
        String cluster = Uuid.randomUuid().toString();
        for (int i = 0; i < count; i++) {
            ports.add(Scratch.port());
            tunnels.add(new Tunnel(Scratch.port()));
            configs.add(Files.writeString(
                    folder.resolve(i + ".properties"),
                    """
                    process.roles=broker,controller
                    node.id=%1$d
                    log.dirs=%2$s
                    controller.quorum.voters=%3$s
                    controller.listener.names=CONTROLLER
                    inter.broker.listener.name=MAIN
                    listeners=MAIN://127.0.0.1:%4$d,CONTROLLER://127.0.0.1:%5$d,SIDE://127.0.0.1:%6$d
                    advertised.listeners=MAIN://127.0.0.1:%4$d,SIDE://127.0.0.1:%7$d
                    listener.security.protocol.map=MAIN:PLAINTEXT,CONTROLLER:PLAINTEXT,SIDE:PLAINTEXT
                    offsets.topic.replication.factor=%8$d
                    offsets.topic.num.partitions=1
                    transaction.state.log.replication.factor=%8$d
                    transaction.state.log.min.isr=%9$d
                    transaction.state.log.num.partitions=1
                    transaction.abort.timed.out.transaction.cleanup.interval.ms=1000
                    group.initial.rebalance.delay.ms=0
                    broker.session.timeout.ms=4000
                    broker.heartbeat.interval.ms=500
                    log.cleaner.dedupe.buffer.size=8000000
                    num.network.threads=1
                    num.io.threads=2
                    """.formatted(
                                            i,
                                            folder.resolve("log" + i),
                                            voters,
                                            ports.get(i),
                                            controllers.get(i),
                                            tunnels.get(i).target(),
                                            tunnels.get(i).port(),
                                            count,
                                            Math.min(2, count))
                            + settings));
            StorageTool.execute(
                    new String[] {
                        "format",
                        "--cluster-id=" + cluster,
                        "--config",
                        configs.get(i).toString()
                    },
                    new PrintStream(OutputStream.nullOutputStream()));
            running.add(launch(i));
        }
    }

    public String bootstrapServers() {
        return addresses(ports.stream());
    }

    /** For a client that {@link #cut} can shut out. */
    public String sideServers() {
        return addresses(tunnels.stream().map(Tunnel::port));
    }

    void cut(boolean cut) {
        tunnels.forEach(tunnel -> tunnel.cut(cut));
    }

    void kill(int broker) {
        running.get(broker).close();
    }

    void restart(int broker) {
        running.set(broker, launch(broker));
    }

    /** Whether every broker is up, and every partition has all of its replicas in sync. */
    public boolean isWhole() {
        try (Admin admin = Admin.create(Map.of(
                "bootstrap.servers", bootstrapServers(), "default.api.timeout.ms", 3000, "request.timeout.ms", 1500))) {
            return admin.describeCluster().nodes().get().size() == ports.size()
                    && admin
                            .describeTopics(admin.listTopics(new ListTopicsOptions().listInternal(true))
                                    .names()
                                    .get())
                            .allTopicNames()
                            .get()
                            .values()
                            .stream()
                            .flatMap(topic -> topic.partitions().stream())
                            .allMatch(partition -> partition.isr().size()
                                    == partition.replicas().size());
        } catch (ExecutionException | InterruptedException notYet) {
            return false;
        }
    }

    @Override
    public void close() throws IOException {
        running.forEach(Program.Running::close);
        for (Tunnel tunnel : tunnels) {
            tunnel.close();
        }
    }

    private Program.Running launch(int broker) {
        Path config = configs.get(broker);
        Path logging = config.resolveSibling("logging.properties");
        try {
            Files.writeString(logging, "handlers=ConsoleHandler\n.level=SEVERE\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Program.in(config.getParent())
                .start(Program.java(
                        "-Xmx384m", "-Djava.util.logging.config.file=" + logging, "kafka.Kafka", config.toString()));
    }

    private static String addresses(Stream<Integer> ports) {
        return ports.map(port -> "127.0.0.1:" + port).collect(Collectors.joining(","));
    }
}
