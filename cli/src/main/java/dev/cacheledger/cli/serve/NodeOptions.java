package dev.cacheledger.cli.serve;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.config.Config;
import dev.cacheledger.config.LiveConfig;
import dev.cacheledger.config.TlsFiles;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Sizes;
import dev.cacheledger.node.AdvertisedAddress;
import dev.cacheledger.node.NodeSettings;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say which ledger a node works on. */
public final class NodeOptions {
    private static final int MAX_PORT = 65_535;
    private static final int MAX_PARTITIONS = 1024;
    private static final long LEAST_DISK = 512L << 20;

    @Option(
            names = "--data",
            order = 1,
            paramLabel = "DIR",
            description = "Where to keep everything. Default: ./cacheledger-data.")
    private Path data = Path.of("cacheledger-data");

    @Option(names = "--port", order = 2, paramLabel = "PORT", description = "Default: 7070. With 0, any free port.")
    private int port = 7070;

    @Option(names = "--config", order = 3, paramLabel = "FILE", description = "A YAML file of settings.")
    private @Nullable Path config;

    @Option(
            names = "--partitions",
            order = 4,
            paramLabel = "N",
            description = "For a new ledger. Default: 1 on the embedded broker, 12 on a cluster.")
    private @Nullable Integer partitions;

    @Option(
            names = "--kafka-port",
            order = 5,
            paramLabel = "PORT",
            description = "The embedded broker's port. Default: any free one.")
    private int kafkaPort;

    @Option(names = "--bootstrap-servers", order = 6, paramLabel = "HOSTS", description = "Use this Kafka cluster.")
    private @Nullable String bootstrapServers;

    @Option(
            names = "--schema-registry",
            order = 7,
            paramLabel = "URL",
            description = "Use this Schema Registry, as http[s]://[USER:PASSWORD@]HOST.")
    private @Nullable String schemaRegistry;

    @Option(
            names = "--max-size",
            order = 8,
            paramLabel = "SIZE",
            description = "A budget for the blob store, like 10GiB. Default: none.")
    private @Nullable String maxSize;

    @Option(
            names = "--advertise",
            order = 9,
            paramLabel = "URL",
            description = "Be one of several nodes, which the others reach at this URL.")
    private @Nullable String advertise;

    @Option(
            names = "--blobs",
            order = 10,
            paramLabel = "DIR",
            description = "Keep blobs here, as in a folder that several nodes share. Default: in --data.")
    private @Nullable Path blobs;

    @Option(
            names = "--max-disk",
            order = 8,
            paramLabel = "SIZE",
            description =
                    "A budget for the whole data folder, like 100GiB. What was used least recently is forgotten. Default: none.")
    private @Nullable String maxDisk;

    @Mixin
    private ListenOptions listen;

    public NodeSettings settings() {
        if (bootstrapServers != null && kafkaPort != 0) {
            throw new BadInput("--kafka-port", "is for the embedded broker, which --bootstrap-servers turns off");
        }
        LiveConfig live = new LiveConfig(config);
        if (bootstrapServers == null
                && (advertise != null || !live.atStart().kafkaSettings().isEmpty())) {
            throw new BadInput(advertise != null ? "--advertise" : "kafka", "needs --bootstrap-servers");
        } else if (advertise != null && blobs != null && maxSize != null) {
            throw new BadInput("--max-size", "cannot be kept in a folder that nodes share; use S3");
        }
        TlsFiles certificates = listen.certificates();
        return new NodeSettings(
                data,
                listen.resolve(within("--port", port, 0, MAX_PORT), certificates, live),
                certificates,
                live,
                partitions == null ? null : within("--partitions", partitions, 1, MAX_PARTITIONS),
                within("--kafka-port", kafkaPort, 0, MAX_PORT),
                bootstrapServers,
                schemaRegistry == null ? live.atStart().registry() : url("--schema-registry", schemaRegistry),
                maxSize == null ? null : budget(maxSize),
                maxDisk == null ? null : diskBudget(maxDisk, live.atStart()),
                blobs,
                advertise == null ? null : new AdvertisedAddress(url("--advertise", advertise)));
    }

    private static int within(String option, int value, int least, int most) {
        if (value < least || value > most) {
            throw new BadInput(option, "must be from " + least + " to " + most);
        }
        return value;
    }

    /** The error leaves the text out, since it may hold a password. */
    private static URI url(String option, String text) {
        try {
            return new URI(text);
        } catch (URISyntaxException e) {
            throw new BadInput(option, "is not a URL");
        }
    }

    private static long budget(String text) {
        long bytes = Sizes.parse("--max-size", text);
        if (bytes == 0) {
            throw new BadInput("--max-size", "must be more than 0; leave it out for no budget");
        }
        return bytes;
    }

    private long diskBudget(String text, Config settings) {
        long bytes = Sizes.parse("--max-disk", text);
        if (bootstrapServers != null) {
            throw new BadInput(
                    "--max-disk", "is for the embedded broker; on a cluster, use history.keep and --max-size");
        } else if (bytes < LEAST_DISK) {
            throw new BadInput("--max-disk", "must be at least 512MiB");
        } else if (requireNonNullElse(settings.trailBytes(), 0L) > bytes / 2) {
            throw new BadInput("accessTrail.maxSize", "may be at most half of --max-disk");
        }
        return bytes;
    }
}
