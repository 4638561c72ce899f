package dev.cacheledger.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.trust.Leaf;
import dev.cacheledger.trust.MerkleTree;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class HashTilesTest {
    @Property(seed = "1", tries = 25)
    void forgettingKeepsEveryProofThatCanStillBeAskedFor(
            @ForAll @IntRange(min = 1, max = 9000) int size, @ForAll Random random) {
        Batch batch = new Batch(new MemoryTables());
        List<Bytes> hashes = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            byte[] leaf = Leaf.ofSkipped(i);
            HashTiles.append(batch, i, leaf, i % 3 == 0);
            hashes.add(MerkleTree.hashOfLeaf(leaf));
        }
        MerkleTree plain = new MerkleTree(
                (height, first) -> MerkleTree.rootOver(hashes.subList((int) first, (int) first + (1 << height))), size);
        int end = random.nextInt(size);
        int survivor = random.nextInt(size) / 3 * 3;
        IntStream.range(0, end).filter(i -> i % 3 == 0 && i != survivor).forEach(i -> HashTiles.release(batch, i));
        for (int step : List.of(end / 2, end, end)) {
            batch.commit();
            HashTiles.forget(batch, step);
        }
        batch.commit();

        MerkleTree tiled = HashTiles.tree(batch.tables(), size);
        assertThat(tiled.root()).isEqualTo(plain.root());
        assertThat(tiled.inclusion(survivor)).isEqualTo(plain.inclusion(survivor));
        assertThat(tiled.consistency(end + 1)).isEqualTo(plain.consistency(end + 1));
        try (Rows rows = batch.tables().scan(Table.TREE)) {
            assertThat(rows)
                    .toIterable()
                    .hasSizeLessThan((size - end) / 15 + 12)
                    .allMatch(row -> HashTiles.agreesWithItsParent(batch.tables(), row));
        }
    }

    @Test
    void aProofFromAForgottenSizeIsRefused() {
        Batch batch = new Batch(new MemoryTables());
        IntStream.range(0, 40).forEach(i -> HashTiles.append(batch, i, Leaf.ofSkipped(i), false));
        batch.commit();
        HashTiles.forget(batch, 32);
        batch.commit();
        assertThatThrownBy(() -> HashTiles.tree(batch.tables(), 40).consistency(5))
                .isInstanceOf(HashTiles.Forgotten.class);
    }
}
