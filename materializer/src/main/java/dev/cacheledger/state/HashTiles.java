package dev.cacheledger.state;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.trust.MerkleTree;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A partition's Merkle tree, in which the record with sequence N is leaf N - 1. A row is a tile: the hashes of up to 16
 * leaves, or on each higher level the roots of 16 tiles below. So an event costs a fifteenth of a row.
 *
 * <p>A tile begins with the number of its hashes that a proof may still be asked for: inserts that are still in a history, or
 * tiles that are still there. Only one with none can be forgotten.
 */
public final class HashTiles {
    public static final int HEIGHT = 4;
    public static final int WIDTH = 1 << HEIGHT;

    /** A hash was asked for that has been forgotten. */
    public static final class Forgotten extends RuntimeException {
        private static final long serialVersionUID = 1;

        Forgotten() {
            super(null, null, false, false);
        }
    }

    private HashTiles() {}

    /** Adds the next leaf. It keeps its tile until it is {@link #release released}, if it is {@code pinned}. */
    public static void append(Batch batch, long index, byte[] leaf, boolean pinned) {
        append(batch, 0, index, MerkleTree.hashOfLeaf(leaf), pinned);
    }

    /** The tree of the first {@code size} leaves. Its methods throw {@link Forgotten} if they need a tile that is gone. */
    public static MerkleTree tree(TableReader tables, long size) {
        return new MerkleTree(
                (height, first) -> {
                    int level = height / HEIGHT;
                    long index = first >> (level * HEIGHT);
                    byte[] tile = tables.get(Table.TREE, keyOf(level, index / WIDTH));
                    if (tile == null) {
                        throw new Forgotten();
                    }
                    int from = (int) (index % WIDTH);
                    return MerkleTree.rootOver(hashesIn(tile).subList(from, from + (1 << (height % HEIGHT))));
                },
                size);
    }

    /** The hash at a place on a level, unless it is forgotten or yet to come. */
    public static Optional<Bytes> hashAt(TableReader tables, int level, long index) {
        return Optional.ofNullable(tables.get(Table.TREE, keyOf(level, index / WIDTH)))
                .filter(tile -> tile.length > 1 + index % WIDTH * MerkleTree.HASH_BYTES)
                .map(tile -> hashIn(tile, (int) (index % WIDTH)));
    }

    /** Whether a row that is full has the root that the tile above it says. */
    static boolean agreesWithItsParent(TableReader tables, Row row) {
        List<Bytes> hashes = hashesIn(row.value());
        return hashes.size() < WIDTH
                || hashAt(tables, row.key()[0] + 1, RowKeys.sequenceIn(row.key()))
                        .equals(Optional.of(MerkleTree.rootOver(hashes)));
    }

    /** Notes that no proof will be asked for a leaf that was pinned. */
    static void release(Batch batch, long index) {
        release(batch, 0, index);
    }

    /** Deletes the tiles that cover only leaves before {@code end}, and that nothing pins. */
    static void forget(Batch batch, long end) {
        long tiles = end / WIDTH;
        for (int level = 0; tiles > 0; level++, tiles /= WIDTH) {
            try (Rows rows = batch.tables().scan(Table.TREE, keyOf(level, 0), keyOf(level, tiles - 1))) {
                while (rows.hasNext()) {
                    Row row = rows.next();
                    if ((level == 0 ? row.value() : requireNonNull(batch.get(Table.TREE, row.key())))[0] == 0) {
                        batch.delete(Table.TREE, row.key());
                        release(batch, level + 1, RowKeys.sequenceIn(row.key()));
                    }
                }
            }
        }
    }

    private static void append(Batch batch, int level, long index, Bytes hash, boolean pinned) {
        byte[] key = keyOf(level, index / WIDTH);
        byte[] before = index % WIDTH == 0 ? new byte[1] : requireNonNull(batch.get(Table.TREE, key));
        byte[] tile = ByteBuffer.allocate(before.length + MerkleTree.HASH_BYTES)
                .put(before)
                .put(hash.toArray())
                .put(0, (byte) (before[0] + (pinned ? 1 : 0)))
                .array();
        batch.put(Table.TREE, key, tile);
        if (index % WIDTH == WIDTH - 1) {
            append(batch, level + 1, index / WIDTH, MerkleTree.rootOver(hashesIn(tile)), true);
        }
    }

    private static void release(Batch batch, int level, long index) {
        byte[] key = keyOf(level, index / WIDTH);
        byte[] tile = requireNonNull(batch.get(Table.TREE, key)).clone();
        tile[0]--;
        batch.put(Table.TREE, key, tile);
    }

    private static List<Bytes> hashesIn(byte[] tile) {
        return IntStream.range(0, tile.length / MerkleTree.HASH_BYTES)
                .mapToObj(place -> hashIn(tile, place))
                .toList();
    }

    private static Bytes hashIn(byte[] tile, int place) {
        return Bytes.of(ByteBuffer.wrap(tile, 1 + place * MerkleTree.HASH_BYTES, MerkleTree.HASH_BYTES));
    }

    private static byte[] keyOf(int level, long tile) {
        return ByteBuffer.allocate(1 + Long.BYTES)
                .put((byte) level)
                .putLong(tile)
                .array();
    }
}
