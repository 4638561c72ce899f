import dev.cacheledger.event.*;
import dev.cacheledger.model.*;
import dev.cacheledger.state.*;
import dev.cacheledger.store.ScratchTables;
import dev.cacheledger.trust.Leaf;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/**
 * Prints the microseconds that the Merkle tree adds to the fold of one insert: its leaf, its hashes and its rows in RocksDB.
 * Arguments: a folder, and the number of events in a batch.
 */
class TreeCost {
    private static final int EVENTS = 500_000;

    public static void main(String[] arguments) throws Exception {
        int batchSize = Integer.parseInt(arguments[1]);
        Key key = new Key(new Namespace("main"), Map.of("tool", "gradle", "key", "0".repeat(32)));
        Content content = Content.inline(new byte[1024]).with(List.of(), Map.of("checked", "gzip"));
        Event event = Event.of(Author.of("bench"), new Insert(key, content, Terms.DEFAULT));
        try (ScratchTables scratch = new ScratchTables(Path.of(arguments[0]))) {
            Batch batch = new Batch(scratch.tables());
            long began = 0;
            // The first half warms up.
            for (int index = 0; index < 2 * EVENTS; index++) {
                began = index == EVENTS ? System.nanoTime() : began;
                HashTiles.append(batch, index, Leaf.of(index + 1, Instant.now(), event), true);
                if (index % batchSize == 0) {
                    batch.commit();
                }
            }
            System.out.println((System.nanoTime() - began) / 1000.0 / EVENTS);
        }
    }
}
