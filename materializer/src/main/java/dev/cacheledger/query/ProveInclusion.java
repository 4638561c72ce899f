package dev.cacheledger.query;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.HashTiles;
import dev.cacheledger.state.View;
import dev.cacheledger.trust.TreeHead;
import java.util.List;
import java.util.Optional;

/** Shows that an insert under a key is in the partition's tree as it is now. Empty if the insert has been forgotten. */
public record ProveInclusion(String origin, Namespace namespace, KeyId id, long sequence)
        implements StateQuery<Optional<ProveInclusion.Included>> {
    /** A leaf, and the way from it to a head. */
    public record Included(Bytes leaf, List<Bytes> proof, TreeHead head) {}

    @Override
    public Optional<Included> answer(View view) {
        TreeHead head = new ReadTreeHead(origin).answer(view);
        return view.leaf(namespace, id, sequence)
                .map(leaf -> new Included(
                        leaf, HashTiles.tree(view.tables(), head.size()).inclusion(sequence - 1), head));
    }
}
