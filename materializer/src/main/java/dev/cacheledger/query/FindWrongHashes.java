package dev.cacheledger.query;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.state.HashTiles;
import dev.cacheledger.state.View;
import java.util.List;

/** Those of some hashes for whose place the partition's tree has another. One whose place is forgotten is not among them. */
public record FindWrongHashes(List<Hash> hashes) implements StateQuery<List<FindWrongHashes.Hash>> {
    /** A hash, and its place among the {@link HashTiles}. */
    public record Hash(int level, long index, Bytes hash) {}

    @Override
    public List<Hash> answer(View view) {
        return hashes.stream()
                .filter(one -> HashTiles.hashAt(view.tables(), one.level, one.index)
                        .filter(stored -> !stored.equals(one.hash))
                        .isPresent())
                .toList();
    }
}
