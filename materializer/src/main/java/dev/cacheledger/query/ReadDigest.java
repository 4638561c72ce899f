package dev.cacheledger.query;

import dev.cacheledger.model.Digest;
import dev.cacheledger.state.Snapshot;
import dev.cacheledger.state.View;

/** The hash of all that the partition has folded. */
public record ReadDigest() implements StateQuery<Digest> {
    @Override
    public Digest answer(View view) {
        try (Snapshot snapshot = view.snapshot()) {
            return snapshot.digest((table, row) -> {});
        }
    }
}
