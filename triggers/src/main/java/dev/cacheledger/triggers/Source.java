package dev.cacheledger.triggers;

import dev.cacheledger.model.Sizes;
import java.util.Optional;

/** Where a repository's files come from. */
interface Source {
    int MAX_FILE_BYTES = 2 * 1024 * 1024;

    /**
     * Blocks. Empty only if the commit is known to be there, and to have no such file.
     *
     * @throws TriggerFailure when the source cannot say
     */
    Optional<byte[]> read(String commit, String path);

    static TriggerFailure tooLarge() {
        return new TriggerFailure(
                TriggerFailure.Kind.UNUSABLE_FILE,
                "the file is larger than the limit of " + Sizes.format(MAX_FILE_BYTES));
    }
}
