package dev.cacheledger.ledger;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.blob.Blob;
import dev.cacheledger.event.Content;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Resolution;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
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
    /** The claim whose value is served. */
    public Claim claim() {
        return requireNonNull(resolution.winner()).claim();
    }

    /** Reads the value from its start. It may block. */
    public InputStream stream() {
        return blob != null
                ? blob.stream()
                : new ByteArrayInputStream(
                        requireNonNull(requireNonNull(content).inline()).toArray());
    }

    @Override
    public void close() {
        if (blob != null) {
            blob.close();
        }
    }
}
