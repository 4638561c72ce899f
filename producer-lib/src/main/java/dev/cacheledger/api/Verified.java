package dev.cacheledger.api;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One line of {@code POST /v1/admin/verify}: how far it is, or in the stage {@code done}, its result.
 *
 * @param events those checked so far; in the stage {@code blobs}, 0
 * @param digest of the whole state
 * @param differences the first few, in words
 * @param contentDigest of what an export keeps, so that an import has the same
 */
@Internal
public record Verified(
        String stage,
        long events,
        long blobs,
        long total,
        @Nullable Digest digest,
        long differing,
        List<String> differences,
        @Nullable Digest contentDigest) {
    public static Verified progress(String stage, long done, long total) {
        boolean blobs = stage.equals("blobs");
        return new Verified(stage, blobs ? 0 : done, blobs ? done : 0, total, null, 0, List.of(), null);
    }
}
