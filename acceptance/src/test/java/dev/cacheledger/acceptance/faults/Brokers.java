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
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import kafka.tools.StorageTool;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.Uuid;

/** Kafka brokers as processes on loopback, and one more that is their controller. */
public final class Brokers implements AutoCloseable {
    private static final int CONTROLLER_ID = 100;

    private final Path folder = Scratch.folder("brokers");
    private final String cluster = Uuid.randomUuid().toString();
    private final List<Path> configs = new ArrayList<>();
    private final List<Program.Running> running = new ArrayList<>();
    private final List<Integer> ports = new ArrayList<>();
    private final List<Tunnel> tunnels = new ArrayList<>();
    private final List<Tunnel> toController = new ArrayList<>();

    /**
     * Besides its main listener, each has one that is reached through a {@link Tunnel}. Each reaches a listener of its
     * own on the controller through another. {@code settings} are lines, for all of them.
     */
    public Brokers(int count, String settings) throws IOException {
        for (int i = 0; i < count; i++) {
            ports.add(Scratch.port());
            tunnels.add(new Tunnel(Scratch.port()));
            toController.add(new Tunnel(Scratch.port()));
        }
        String protocols = "listener.security.protocol.map=MAIN:PLAINTEXT,SIDE:PLAINTEXT,"
                + forEach(i -> "C" + i + ":PLAINTEXT") + "\n";
        for (int i = 0; i < count; i++) {
            start(
                    i,
                    """
                    process.roles=broker
                    controller.quorum.voters=%d@127.0.0.1:%d
                    controller.listener.names=C%d
                    inter.broker.listener.name=MAIN
                    listeners=MAIN://127.0.0.1:%4$d,SIDE://127.0.0.1:%5$d
                    advertised.listeners=MAIN://127.0.0.1:%4$d,SIDE://127.0.0.1:%6$d
                    offsets.topic.replication.factor=%7$d
                    offsets.topic.num.partitions=1
                    transaction.state.log.replication.factor=%7$d
                    transaction.state.log.min.isr=%8$d
                    transaction.state.log.num.partitions=1
                    transaction.abort.timed.out.transaction.cleanup.interval.ms=1000
                    group.initial.rebalance.delay.ms=0
                    broker.heartbeat.interval.ms=500
                    log.cleaner.dedupe.buffer.size=8000000
                    """.formatted(
                                            CONTROLLER_ID,
                                            toController.get(i).port(),
                                            i,
                                            ports.get(i),
                                            tunnels.get(i).target(),
                                            tunnels.get(i).port(),
                                            count,
                                            Math.min(2, count))
                            + protocols
                            + settings);
        }
        start(
                CONTROLLER_ID,
                """
                process.roles=controller
                controller.quorum.voters=%d@127.0.0.1:%d
                controller.listener.names=%s
                listeners=%s
                advertised.listeners=%s
                """.formatted(
                                        CONTROLLER_ID,
                                        toController.get(0).port(),
                                        forEach(i -> "C" + i),
                                        forEach(i -> "C" + i + "://127.0.0.1:"
                                                + toController.get(i).target()),
                                        forEach(i -> "C" + i + "://127.0.0.1:"
                                                + toController.get(i).port()))
                        + protocols
                        + settings);
    }

    private String forEach(IntFunction<String> item) {
        return IntStream.range(0, ports.size()).mapToObj(item).collect(Collectors.joining(","));
    }

    private void start(int id, String settings) throws IOException {
        Path config = Files.writeString(
                folder.resolve(id + ".properties"), """
                node.id=%d
                log.dirs=%s
                broker.session.timeout.ms=4000
                num.network.threads=1
                num.io.threads=2
                """.formatted(id, folder.resolve("log" + id)) + settings);
        StorageTool.execute(
                new String[] {"format", "--cluster-id=" + cluster, "--config", config.toString()},
                new PrintStream(OutputStream.nullOutputStream()));
        configs.add(config);
        running.add(launch(configs.size() - 1));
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

    /** Leaves a client of {@link #sideServers} only this broker, or gives it back the others. */
    void cutAllBut(int broker, boolean cut) {
        IntStream.range(0, ports.size())
                .filter(other -> other != broker)
                .forEach(other -> tunnels.get(other).cut(cut));
    }

    /** The broker goes on serving, and never hears that it has been replaced. */
    void cutFromController(int broker, boolean cut) {
        toController.get(broker).cut(cut);
    }

    String serversBesides(int broker) {
        return addresses(ports.stream().filter(port -> !port.equals(ports.get(broker))));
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
        for (Tunnel tunnel :
                Stream.concat(tunnels.stream(), toController.stream()).toList()) {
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
                .start(Program.packaged(
                        "-Xmx384m", "-Djava.util.logging.config.file=" + logging, "kafka.Kafka", config.toString()));
    }

    private static String addresses(Stream<Integer> ports) {
        return ports.map(port -> "127.0.0.1:" + port).collect(Collectors.joining(","));
    }
}
