package dev.cacheledger.state;

import dev.cacheledger.event.Insert;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.trust.Leaf;
import dev.cacheledger.trust.MerkleTree;

/**
 * Checks a row against the Merkle tree. A fold that starts from a snapshot takes that on trust, so it could not tell that an
 * event in it had been edited.
 */
public final class TreeCheck {
    private TreeCheck() {}

    /** Whether the row is sound. Those of most tables have nothing to do with the tree, and are. */
    public static boolean passes(TableReader tables, Table table, Row row) {
        if (table == Table.HISTORY || table == Table.RULES) {
            LoggedEvent logged = HistoryRow.fromBytes(row.value()).logged();
            return HashTiles.hashAt(tables, 0, logged.sequence() - 1)
                    .map(MerkleTree.hashOfLeaf(Leaf.of(logged.sequence(), logged.time(), logged.event()))::equals)
                    .orElse(!(logged.event().change() instanceof Insert));
        }
        return table != Table.TREE || HashTiles.agreesWithItsParent(tables, row);
    }
}
