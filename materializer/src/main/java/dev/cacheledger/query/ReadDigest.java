package dev.cacheledger.query;

import dev.cacheledger.model.Digest;
import dev.cacheledger.state.StateDigest;
import dev.cacheledger.state.View;

/** The hash of all that the partition has folded. */
public record ReadDigest() implements StateQuery<Digest> {
    @Override
    public Digest answer(View view) {
        return StateDigest.of(view.tables(), (table, row) -> {});
    }
}
