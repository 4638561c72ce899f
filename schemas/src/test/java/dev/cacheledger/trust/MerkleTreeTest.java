package dev.cacheledger.trust;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class MerkleTreeTest {
    private static final List<Bytes> LEAVES = IntStream.range(0, 300)
            .mapToObj(i -> MerkleTree.hashOfLeaf(new byte[] {(byte) ('a' + i), (byte) (i >> 8)}))
            .toList();

    /** The leaves are the bytes a, b and c, and the seed is 32 bytes of 1. Go's sumdb packages accept these. */
    @Test
    void aKnownTreeHasItsKnownProofsAndCheckpoint() {
        MerkleTree tree = treeOf(Stream.of("a", "b", "c")
                .map(leaf -> MerkleTree.hashOfLeaf(leaf.getBytes(UTF_8)))
                .toList());
        Bytes c = Bytes.fromBase64("c", "WX/LMSgtNGVMIA00GPylcFxkjr8ybsc9jd7xGEH4dtg=");
        assertThat(tree.inclusion(0))
                .containsExactly(Bytes.fromBase64("b", "V+s1YV1H807HFMrN9f10YIpejhAnJOgLJLKHwMJ7ajE="), c);
        assertThat(tree.consistency(2)).containsExactly(c);

        byte[] seed = new byte[32];
        Arrays.fill(seed, (byte) 1);
        LogSigner signer = new LogSigner("example.test/log", LogSigner.seedIn("key", LogSigner.pemOf(seed)));
        assertThat(signer.key()).hasToString("example.test/log+0749e262+AYqI4910CfGV/VLbLTy6XXLKZwm/HZQSG/N0iAG0D29c");
        assertThat(signer.sign(new TreeHead("example.test/log", 3, tree.root())))
                .isEqualTo("""
                example.test/log
                3
                NmQuc8JUCrEh46a/lUWwokmCzYMOsT080Z3jzmwCHsE=

                — example.test/log B0niYl6biwt1tZJ4LDHyh7O15sAXiptOOxNRsMCc2B7RvZASB/ssGb2hsUTOY+kHrIwNMSV3+cPHaSu7VIu/XsonhQY=
                """);
    }

    @Property(seed = "1", tries = 500)
    void aProofHoldsAndNoAlteredOneDoes(
            @ForAll @IntRange(min = 2, max = 300) int size, @ForAll @IntRange(max = 9999) int pick) {
        MerkleTree tree = treeOf(LEAVES.subList(0, size));
        int index = pick % (size - 1);
        int old = index + 1;
        Bytes oldRoot = treeOf(LEAVES.subList(0, old)).root();
        Predicate<List<Bytes>> includes =
                proof -> MerkleTree.includes(size, tree.root(), index, LEAVES.get(index), proof);
        Predicate<List<Bytes>> follows = proof -> MerkleTree.isConsistent(old, oldRoot, size, tree.root(), proof);

        assertThat(includes).accepts(tree.inclusion(index)).rejectsAll(alterations(tree.inclusion(index), pick));
        assertThat(follows).accepts(tree.consistency(old)).rejectsAll(alterations(tree.consistency(old), pick));
        assertThat(MerkleTree.includes(size, tree.root(), index + 1, LEAVES.get(index), tree.inclusion(index)))
                .isFalse();
        assertThat(MerkleTree.isConsistent(old, LEAVES.get(299), size, tree.root(), tree.consistency(old)))
                .isFalse();
        assertThat(MerkleTree.isConsistent(size, tree.root(), old, oldRoot, List.of()))
                .isFalse();
        assertThat(MerkleTree.isConsistent(size, oldRoot, size, tree.root(), List.of()))
                .isFalse();
        assertThat(tree.inclusion(index).size()).isLessThanOrEqualTo(32 - Integer.numberOfLeadingZeros(size - 1));
    }

    @Property(seed = "2", tries = 200)
    void aDamagedCheckpointNeverSaysAnythingElse(@ForAll @IntRange(max = 9999) int place, @ForAll char damage) {
        LogSigner signer = new LogSigner("log", new byte[32]);
        TreeHead head = new TreeHead("log/0", 7, LEAVES.get(0));
        StringBuilder note = new StringBuilder(signer.sign(head));
        LogKey key = LogKey.parse("key", signer.key().toString());
        assertThat(key.open(note + "— a-witness AAAA\n")).contains(head);

        note.setCharAt(place % note.length(), damage);
        assertThat(key.open(note.toString())).isIn(Optional.empty(), Optional.of(head));
    }

    private static List<List<Bytes>> alterations(List<Bytes> proof, int pick) {
        List<Bytes> changed = new ArrayList<>(proof);
        changed.set(pick % proof.size(), MerkleTree.hashOfLeaf(new byte[0]));
        return List.of(
                changed,
                proof.subList(1, proof.size()),
                Stream.concat(proof.stream(), Stream.of(proof.get(0))).toList());
    }

    private static MerkleTree treeOf(List<Bytes> leaves) {
        return new MerkleTree(
                (height, first) -> MerkleTree.rootOver(leaves.subList((int) first, (int) first + (1 << height))),
                leaves.size());
    }
}
