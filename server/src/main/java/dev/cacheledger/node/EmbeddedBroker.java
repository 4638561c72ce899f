package dev.cacheledger.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.files.FileFailures;
import dev.cacheledger.query.Unavailable;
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
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import kafka.server.BrokerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.server.ReplicaManager;
import kafka.tools.StorageTool;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.storage.internals.log.UnifiedLog;

/** A real Kafka broker and KRaft controller, in this process and on loopback only. */
public final class EmbeddedBroker implements AutoCloseable {
    private final KafkaRaftServer server;
    private final String bootstrapServers;

    /** Formats {@code folder} if it is new, and blocks until the broker serves. With port 0, any free one is taken. */
    public EmbeddedBroker(Path folder, int port) {
        this.bootstrapServers = "127.0.0.1:" + Ports.claim(Ports.loopback(port), "--kafka-port");
        Properties config = config(folder, "127.0.0.1:" + Ports.claim(Ports.loopback(0), "--kafka-port"));
        if (!Files.exists(folder.resolve("meta.properties"))) {
            format(folder, config);
        }
        this.server = new KafkaRaftServer(KafkaConfig.fromProps(config, false), Time.SYSTEM);
        server.startup();
    }

    public String bootstrapServers() {
        return bootstrapServers;
    }

    /** Reads the high watermark from the broker's memory, so that being current costs a lookup next to nothing. */
    LogEnd logEnd(String topic) {
        ReplicaManager replicas = broker().replicaManager();
        return partition -> {
            scala.Option<UnifiedLog> log = replicas.localLog(new TopicPartition(topic, partition));
            return log.isDefined()
                    ? CompletableFuture.completedFuture(log.get().highWatermark())
                    : CompletableFuture.failedFuture(new Unavailable("the embedded broker does not have the log open"));
        };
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

    /** Kafka offers no accessor. Every test that starts a node goes through here, so an upgrade cannot break it unseen. */
    private BrokerServer broker() {
        try {
            Method broker = KafkaRaftServer.class.getDeclaredMethod("broker");
            broker.setAccessible(true);
            return (BrokerServer) ((scala.Option<?>) broker.invoke(server)).get();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("this version of Kafka hides its broker elsewhere", e);
        }
    }
}
