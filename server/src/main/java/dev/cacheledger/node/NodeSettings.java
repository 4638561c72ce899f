package dev.cacheledger.node;

import dev.cacheledger.config.Config;
import dev.cacheledger.config.LiveConfig;
import dev.cacheledger.http.ListenSettings;
import java.net.URI;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What a node is started with.
 *
 * @param partitions null takes the topic's own, or the default for a new one
 * @param kafkaPort the embedded broker's; with 0, any free one
 * @param bootstrapServers null runs the embedded broker
 * @param maxBytes the blob store's budget, or null for none
 * @param blobs a blob folder other than the data folder's own
 * @param advertised null for a ledger of one node
 */
public record NodeSettings(
        Path data,
        ListenSettings listening,
        LiveConfig live,
        @Nullable Integer partitions,
        int kafkaPort,
        @Nullable String bootstrapServers,
        @Nullable URI schemaRegistry,
        @Nullable Long maxBytes,
        @Nullable Path blobs,
        @Nullable AdvertisedAddress advertised) {
    Config config() {
        return live.atStart();
    }
}
