package dev.cacheledger.trust;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The tree of RFC 6962, over any store of its hashes.
 *
 * @param size the number of leaves
 */
@Internal
public record MerkleTree(Subtrees stored, long size) {
    public static final int HASH_BYTES = 32;

    /** A log always keeps the hashes of this many of its latest leaves, so that a witness can bridge them. They take 36 MB. */
    public static final long KEPT_LEAVES = 1 << 20;

    /** Gives the root of the complete subtree over the {@code 2^height} leaves from {@code first} on. */
    public interface Subtrees {
        Bytes root(int height, long first);
    }

    public static Bytes hashOfLeaf(byte[] leaf) {
        MessageDigest hash = Digest.Algorithm.SHA256.start();
        hash.update((byte) 0);
        return Bytes.of(hash.digest(leaf));
    }

    /** The root over some subtrees of one height, whose number is a power of two. */
    public static Bytes rootOver(List<Bytes> hashes) {
        int half = hashes.size() / 2;
        return half == 0
                ? hashes.get(0)
                : join(rootOver(hashes.subList(0, half)), rootOver(hashes.subList(half, hashes.size())));
    }

    public Bytes root() {
        return size == 0 ? Bytes.of(Digest.of(new byte[0]).bytes()) : root(0, size);
    }

    /** The siblings on the way from a leaf to the root. */
    public List<Bytes> inclusion(long index) {
        return path(index, index + 1, size).stream()
                .map(span -> root(span.from, span.to))
                .toList();
    }

    /** Shows that the tree of the first {@code old} leaves is a part of this one. */
    public List<Bytes> consistency(long old) {
        if (old == 0 || old == size) {
            return List.of();
        }
        long start = startOfLastSubtree(old);
        return Stream.concat(
                        Stream.of(new Span(start, old)).filter(unused -> start > 0), path(start, old, size).stream())
                .map(span -> root(span.from, span.to))
                .toList();
    }

    public static boolean includes(long size, Bytes root, long index, Bytes leafHash, List<Bytes> proof) {
        return index >= 0
                && index < size
                && climb(index, leafHash, path(index, index + 1, size), proof)
                        .filter(roots -> roots.whole.equals(root))
                        .isPresent();
    }

    public static boolean isConsistent(long old, Bytes oldRoot, long size, Bytes root, List<Bytes> proof) {
        if (old == 0 || old >= size) {
            return proof.isEmpty()
                    && old <= size
                    && oldRoot.equals(old == size ? root : new MerkleTree((height, first) -> root, 0).root());
        }
        long start = startOfLastSubtree(old);
        // A proof leaves out the one hash that its reader has already.
        List<Bytes> hashes = start > 0
                ? proof
                : Stream.concat(Stream.of(oldRoot), proof.stream()).toList();
        return !hashes.isEmpty()
                && climb(start, hashes.get(0), path(start, old, size), hashes.subList(1, hashes.size()))
                        .equals(Optional.of(new Roots(oldRoot, root)));
    }

    private record Span(long from, long to) {}

    /** The root of the whole tree, and that of the leaves up to the end of the subtree that the climb began at. */
    private record Roots(Bytes upToHere, Bytes whole) {}

    /** The siblings of a subtree and of each of its ancestors, the lowest first. */
    private static List<Span> path(long from, long to, long size) {
        List<Span> siblings = new ArrayList<>();
        Span node = new Span(0, size);
        while (node.from != from || node.to != to) {
            long middle = node.from + Long.highestOneBit(node.to - node.from - 1);
            Span left = new Span(node.from, middle);
            Span right = new Span(middle, node.to);
            siblings.add(0, from < middle ? right : left);
            node = from < middle ? left : right;
        }
        return siblings;
    }

    private static Optional<Roots> climb(long from, Bytes hash, List<Span> siblings, List<Bytes> proof) {
        if (proof.size() != siblings.size()
                || hash.size() != HASH_BYTES
                || proof.stream().anyMatch(one -> one.size() != HASH_BYTES)) {
            return Optional.empty();
        }
        Roots roots = new Roots(hash, hash);
        for (int i = 0; i < proof.size(); i++) {
            Bytes sibling = proof.get(i);
            roots = siblings.get(i).from < from
                    ? new Roots(join(sibling, roots.upToHere), join(sibling, roots.whole))
                    : new Roots(roots.upToHere, join(roots.whole, sibling));
        }
        return Optional.of(roots);
    }

    private static long startOfLastSubtree(long size) {
        return size - Long.lowestOneBit(size);
    }

    private Bytes root(long from, long to) {
        long left = Long.highestOneBit(to - from);
        Bytes complete = stored.root(Long.numberOfTrailingZeros(left), from);
        return from + left == to ? complete : join(complete, root(from + left, to));
    }

    private static Bytes join(Bytes left, Bytes right) {
        MessageDigest hash = Digest.Algorithm.SHA256.start();
        hash.update((byte) 1);
        hash.update(left.toArray());
        return Bytes.of(hash.digest(right.toArray()));
    }
}
