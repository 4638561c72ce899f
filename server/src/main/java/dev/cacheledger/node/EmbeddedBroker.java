package dev.cacheledger.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.files.FileFailures;
import dev.cacheledger.streams.LogEnd;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Properties;
import kafka.server.BrokerServer;
import kafka.server.ControllerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.BrokerIdNotRegisteredException;
import org.apache.kafka.common.message.RequestHeaderData;
import org.apache.kafka.common.security.auth.KafkaPrincipal;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.controller.Controller;
import org.apache.kafka.controller.ControllerRequestContext;
import org.apache.kafka.storage.internals.log.UnifiedLog;

/** A real Kafka broker and KRaft controller, in this process and on loopback only. */
public final class EmbeddedBroker implements AutoCloseable {
    private static final int BROKER_ID = 1;

    private final KafkaRaftServer server;
    private final String bootstrapServers;

    /** Formats {@code folder} if it is new, and blocks until the broker serves. With port 0, any free one is taken. */
    public EmbeddedBroker(Path folder, int port) {
        List<Integer> ports = Ports.claim(List.of(Ports.loopback(port), Ports.loopback(0)), "--kafka-port");
        this.bootstrapServers = "127.0.0.1:" + ports.get(0);
        Properties config = config(folder, "127.0.0.1:" + ports.get(1));
        if (!Files.exists(folder.resolve("meta.properties"))) {
            format(folder, config);
        }
        this.server = new KafkaRaftServer(KafkaConfig.fromProps(config, false), Time.SYSTEM);
        endOldSession();
        server.startup();
    }

    public String bootstrapServers() {
        return bootstrapServers;
    }

    LogEnd logEnd(TopicDescription topic, Runnable replaced) {
        return new EmbeddedLogEnd(part("broker", BrokerServer.class).replicaManager(), topic, replaced);
    }

    /** Starts a new file. Kafka deletes only whole files, and never the last. */
    void roll(TopicPartition partition) throws IOException {
        Optional<UnifiedLog> log = logOf(partition);
        if (log.isPresent() && log.get().activeSegment().size() > 0) {
            log.get().roll();
        }
    }

    /** Deletes the files that a cut has left behind, without waiting for Kafka to get round to it. */
    void deleteOldFiles(TopicPartition partition) throws IOException {
        Optional<UnifiedLog> log = logOf(partition);
        if (log.isPresent()) {
            log.get().deleteOldSegments();
        }
    }

    private Optional<UnifiedLog> logOf(TopicPartition partition) {
        scala.Option<UnifiedLog> log =
                part("broker", BrokerServer.class).replicaManager().localLog(partition);
        return log.isDefined() ? Optional.of(log.get()) : Optional.empty();
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }

    private Properties config(Path folder, String controller) {
        if (folder.toString().contains(",")) {
            throw new CannotStart(
                    "Kafka cannot keep its log under a path with a comma (" + folder + "); choose another --data");
        }
        Properties config = new Properties();
        try (InputStream fixed = requireNonNull(EmbeddedBroker.class.getResourceAsStream("broker.properties"))) {
            config.load(fixed);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        config.setProperty("log.dirs", folder.toString());
        config.setProperty("listeners", "PLAINTEXT://" + bootstrapServers + ",CONTROLLER://" + controller);
        config.setProperty("controller.quorum.voters", "1@" + controller);
        return config;
    }

    private static void format(Path folder, Properties config) {
        Path file = folder.resolveSibling("format.properties");
        ByteArrayOutputStream said = new ByteArrayOutputStream();
        try {
            Files.createDirectories(folder);
            try (OutputStream out = Files.newOutputStream(file)) {
                config.store(out, null);
            }
            String[] arguments = {"format", "--cluster-id=" + Uuid.randomUuid(), "--config", file.toString()};
            int status = StorageTool.execute(arguments, new PrintStream(said, true, UTF_8));
            Files.delete(file);
            if (status != 0) {
                throw new IOException(said.toString(UTF_8).strip());
            }
        } catch (IOException e) {
            throw new CannotStart("cannot create Kafka's log in " + folder + " (" + FileFailures.reason(e) + ")", e);
        }
    }

    /**
     * The broker's session is long, so that a starved machine does not end it. After a crash the new broker would have to
     * wait that out. But the folder is locked, so the old one is known to be gone, and the controller can be told.
     */
    private void endOldSession() {
        ControllerServer controllerServer = part("controller", ControllerServer.class);
        controllerServer.startup();
        Controller controller = controllerServer.controller();
        Polling.until(Duration.ofMinutes(5), "the embedded broker's controller did not start", controller::isActive);
        try {
            TopicSetup.await(controller.unregisterBroker(
                    new ControllerRequestContext(
                            new RequestHeaderData(), KafkaPrincipal.ANONYMOUS, OptionalLong.empty()),
                    BROKER_ID));
        } catch (CannotStart e) {
            if (!(e.getCause() instanceof BrokerIdNotRegisteredException)) {
                throw e;
            }
        }
    }

    /** Kafka offers no accessor. Every test that starts a node goes through here, so an upgrade cannot break it unseen. */
    private <T> T part(String name, Class<T> type) {
        try {
            Method part = KafkaRaftServer.class.getDeclaredMethod(name);
            part.setAccessible(true);
            return type.cast(((scala.Option<?>) part.invoke(server)).get());
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("this version of Kafka hides its " + name + " elsewhere", e);
        }
    }
}
