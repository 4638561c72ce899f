package dev.cacheledger.audit;

import dev.cacheledger.archive.EventArchive;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Insert;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.query.FindWrongHashes;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.state.HashTiles;
import dev.cacheledger.trust.Leaf;
import dev.cacheledger.trust.MerkleTree;
import dev.cacheledger.wire.ArchivedEvent;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * Checks one partition's archive against its Merkle tree. Where the hashes of single leaves have been forgotten, the roots over
 * them have not, so those are worked out and compared too. It blocks.
 */
final class ArchiveCheck {
    private static final int HASHES_AT_ONCE = 5000;

    private final EventArchive archive;
    private final StateReader state;
    private final int partition;
    private final Consumer<String> differs;
    /** On each level, the hashes so far of the tile that is being filled. */
    private final Map<Integer, List<Bytes>> filling = new HashMap<>();

    private long checkedThrough;

    ArchiveCheck(EventArchive archive, StateReader state, int partition, Consumer<String> differs) {
        this.archive = archive;
        this.state = state;
        this.partition = partition;
        this.differs = how -> differs.accept("partition " + partition + ": " + how);
    }

    /** The archive may begin late, since it can be turned on at any time and its oldest files may be deleted. */
    void run(Runnable afterEachFile) throws IOException {
        // A file is written before its events count as sealed, and after they are in the tree.
        long sealed = state.ask(partition, new ReadCursor())
                .await()
                .horizon()
                .sealed()
                .sequence();
        List<EventArchive.Part> parts = archive.parts(partition);
        long size = state.ask(partition, new ReadCursor()).await().records();
        for (EventArchive.Part part : parts) {
            requireThrough(part.first() - 1);
            try {
                if (part.last() > size || !matches(part)) {
                    differs.accept("the archive's file " + archive.shelf().locate(part.name())
                            + ", or one before it, is not what the Merkle tree says");
                }
            } catch (EventArchive.Damaged e) {
                differs.accept(String.valueOf(e.getMessage()));
                filling.clear();
            }
            checkedThrough = Math.max(checkedThrough, part.last());
            afterEachFile.run();
        }
        requireThrough(sealed);
    }

    private void requireThrough(long sequence) {
        if (checkedThrough > 0 && sequence > checkedThrough) {
            differs.accept("the archive lacks events " + (checkedThrough + 1) + " to " + sequence);
            filling.clear();
        }
    }

    /** A sequence that a file leaves out is that of a record which took no effect. */
    private boolean matches(EventArchive.Part part) throws IOException {
        Queue<ArchivedEvent> events = new ArrayDeque<>(archive.read(part));
        List<FindWrongHashes.Hash> hashes = new ArrayList<>();
        boolean sound = true;
        for (long sequence = part.first(); sequence <= part.last(); sequence++) {
            ArchivedEvent event = !events.isEmpty() && events.element().sequence() == sequence ? events.remove() : null;
            Bytes hash = MerkleTree.hashOfLeaf(
                    event == null ? Leaf.ofSkipped(sequence) : Leaf.of(sequence, event.time(), event.event()));
            hashes.add(new FindWrongHashes.Hash(0, sequence - 1, hash));
            sound &= event == null || hasItsDigest(event);
            if (sequence > checkedThrough) {
                fill(0, sequence - 1, hash, hashes);
            }
            if (hashes.size() >= HASHES_AT_ONCE || sequence == part.last()) {
                sound &= state.ask(partition, new FindWrongHashes(List.copyOf(hashes)))
                        .await()
                        .isEmpty();
                hashes.clear();
            }
        }
        return sound && events.isEmpty();
    }

    /** A leaf has only the digest of a value. */
    private static boolean hasItsDigest(ArchivedEvent archived) {
        Content content = archived.event().change() instanceof Insert insert ? insert.content() : null;
        return content == null
                || content.inline() == null
                || Digest.of(content.inline().toArray()).equals(content.digest());
    }

    private void fill(int level, long index, Bytes hash, List<FindWrongHashes.Hash> roots) {
        List<Bytes> tile = filling.computeIfAbsent(level, unused -> new ArrayList<>());
        if (tile.size() == index % HashTiles.WIDTH) {
            tile.add(hash);
        }
        if (tile.size() == HashTiles.WIDTH) {
            Bytes root = MerkleTree.rootOver(tile);
            tile.clear();
            roots.add(new FindWrongHashes.Hash(level + 1, index / HashTiles.WIDTH, root));
            fill(level + 1, index / HashTiles.WIDTH, root, roots);
        }
    }
}
