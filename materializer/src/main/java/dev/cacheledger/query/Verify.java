package dev.cacheledger.query;

import dev.cacheledger.model.Digest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Starts the check with this name unless it has been started, and says how far it is. The check folds the partition's
 * log afresh, and compares the result with the live tables at the same position.
 *
 * @param byKey whether the ledger has forgotten anything, which decides what an export, and so the content digest, covers
 */
public record Verify(String name, boolean byKey) implements Query<Verify.Progress> {
    /**
     * How far a check is.
     *
     * @param digest of the live tables; null until the check is done
     * @param content its share of the content digest; null until the check is done
     * @param differences the first few, in words
     */
    public record Progress(
            long done,
            long total,
            @Nullable Digest digest,
            @Nullable Digest content,
            long differing,
            List<String> differences) {}
}
