package dev.cacheledger.node;

import dev.cacheledger.config.Config;
import dev.cacheledger.config.LiveConfig;
import dev.cacheledger.config.TlsFiles;
import dev.cacheledger.http.ListenSettings;
import java.net.URI;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * What a node is started with.
 *
 * @param certificates null for plain HTTP
 * @param partitions null takes the topic's own, or the default for a new one
 * @param kafkaPort the embedded broker's; with 0, any free one
 * @param bootstrapServers null runs the embedded broker
 * @param maxBytes the blob store's budget, or null for none
 * @param maxDisk the data folder's budget, or null for none
 * @param blobs a blob folder other than the data folder's own
 * @param advertised null for a ledger of one node
 */
public record NodeSettings(
        Path data,
        ListenSettings listening,
        @Nullable TlsFiles certificates,
        LiveConfig live,
        @Nullable Integer partitions,
        int kafkaPort,
        @Nullable String bootstrapServers,
        @Nullable URI schemaRegistry,
        @Nullable Long maxBytes,
        @Nullable Long maxDisk,
        @Nullable Path blobs,
        @Nullable AdvertisedAddress advertised) {
    /** The access trail has at most this part of the data folder's budget, unless it has a size of its own. */
    private static final int TRAIL_SHARE = 16;

    /** Whether history and entries are ever forgotten. */
    public boolean forgets() {
        return maxDisk != null || config().historyOrNone().keep() != null;
    }

    /** What the access trail may take, in Kafka and in the state together. */
    OptionalLong trailBytes() {
        Long own = config().trailBytes();
        return own != null
                ? OptionalLong.of(own)
                : maxDisk != null ? OptionalLong.of(maxDisk / TRAIL_SHARE) : OptionalLong.empty();
    }

    /** Whether the blobs count against the data folder's budget. */
    boolean budgetsBlobs() {
        return maxDisk != null && blobs == null && config().s3() == null;
    }

    Config config() {
        return live.atStart();
    }
}
