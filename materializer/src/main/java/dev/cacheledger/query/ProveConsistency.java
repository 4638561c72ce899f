package dev.cacheledger.query;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.state.HashTiles;
import dev.cacheledger.state.View;
import java.util.List;
import java.util.Optional;

/** Shows that the tree of one size is a part of that of another, which the partition must have reached. Empty if hashes for that are forgotten. */
public record ProveConsistency(long from, long to) implements StateQuery<Optional<List<Bytes>>> {
    @Override
    public Optional<List<Bytes>> answer(View view) {
        try {
            return Optional.of(HashTiles.tree(view.tables(), to).consistency(from));
        } catch (HashTiles.Forgotten e) {
            return Optional.empty();
        }
    }

    @Override
    public boolean quick() {
        return true;
    }
}
