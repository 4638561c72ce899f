package dev.cacheledger.ledger;

import dev.cacheledger.blob.Blob;
import dev.cacheledger.event.Content;
import dev.cacheledger.rules.Resolution;
import org.jspecify.annotations.Nullable;

/**
 * A resolved lookup, with the value if the reader accepts it.
 *
 * @param content null when nothing is served
 * @param blob the open value, unless it is inline
 */
public record Served(
        Resolution resolution,
        @Nullable Content content,
        @Nullable Blob blob) implements AutoCloseable {
    @Override
    public void close() {
        if (blob != null) {
            blob.close();
        }
    }
}
