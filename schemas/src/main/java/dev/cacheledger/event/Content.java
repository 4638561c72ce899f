package dev.cacheledger.event;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Text;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A value, or where to find it, and all that is served along with it.
 *
 * @param inline the bytes, or null when they are in the blob store under {@code digest}
 * @param needs further blobs without which the value is useless
 * @param metadata text that a protocol hands back with the value
 */
public record Content(
        Digest digest, long size, @Nullable Bytes inline, List<Digest> needs, Map<String, String> metadata) {
    public Content {
        if (digest.algorithm() != Digest.Algorithm.SHA256) {
            throw new BadInput("digest", "a value is named by its SHA-256");
        }
        if (size < 0 || (inline != null && inline.size() != size)) {
            throw new BadInput("size", size + " is not the length of the value");
        }
        if (inline != null && size > Limits.INLINE_BYTES) {
            throw new BadInput(
                    "value", "only " + Limits.INLINE_BYTES + " bytes fit in an event; send larger values over HTTP");
        }
        if (needs.size() > Limits.NEEDS) {
            throw new BadInput("needs", needs.size() + " blobs were named; the limit is " + Limits.NEEDS);
        }
        needs = List.copyOf(needs);
        metadata = Text.checkPairs("metadata", metadata, Limits.METADATA, Limits.METADATA_BYTES);
    }

    /** A value that travels in its event. */
    public static Content inline(byte[] value) {
        return new Content(Digest.of(value), value.length, Bytes.of(value), List.of(), Map.of());
    }

    /** A value that is already durable in the blob store. */
    public static Content blob(Digest digest, long size) {
        return new Content(digest, size, null, List.of(), Map.of());
    }

    public Content with(List<Digest> needs, Map<String, String> metadata) {
        return new Content(digest, size, inline, needs, metadata);
    }

    @Internal
    public boolean usesBlobs() {
        return inline == null || !needs.isEmpty();
    }
}
