package dev.cacheledger.event;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import org.jspecify.annotations.Nullable;

/** Approves one value under one key, or revokes that. */
public record Reviewed(
        Namespace namespace,
        KeyId id,
        Digest digest,
        boolean revoke,
        @Nullable String note) implements Change {
    public Reviewed {
        if (note != null) {
            Text.check("note", note, Limits.NOTE_BYTES);
        }
    }

    @Internal
    @Override
    public Kind kind() {
        return Kind.REVIEWED;
    }
}
