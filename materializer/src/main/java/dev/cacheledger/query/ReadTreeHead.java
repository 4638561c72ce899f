package dev.cacheledger.query;

import dev.cacheledger.state.HashTiles;
import dev.cacheledger.state.View;
import dev.cacheledger.trust.TreeHead;

/** The size and the root of the partition's Merkle tree. */
public record ReadTreeHead(String origin) implements StateQuery<TreeHead> {
    @Override
    public TreeHead answer(View view) {
        long size = view.cursor().records();
        return new TreeHead(origin, size, HashTiles.tree(view.tables(), size).root());
    }

    @Override
    public boolean quick() {
        return true;
    }
}
