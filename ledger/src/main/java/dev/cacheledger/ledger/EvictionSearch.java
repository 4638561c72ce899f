package dev.cacheledger.ledger;

import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.query.FindClaimants;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.state.KeyPlace;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Finds the claims of blobs that a budget has evicted, and records that in the log before any lookup meets them. */
public final class EvictionSearch {

    /** Past this many, an eviction is left for a lookup to find, as is one that a crash forgets. */
    private static final int MAX_WAITING = 500_000;

    private static final int PER_SEARCH = 100_000;
    private static final int AT_ONCE = 32;

    /** A search reads every entry, so it is followed by a rest of this many times its length. */
    private static final int REST = 10;

    private final BlockingQueue<Long> evicted = new LinkedBlockingQueue<>(MAX_WAITING);
    private long restUntil = System.nanoTime();

    public void note(BlobKey blob) {
        var unused = evicted.offer(FindClaimants.hash(blob.digest()));
    }

    /** Searches if that is due. It blocks, and is for one thread. */
    public void run(Ledger ledger) {
        if (evicted.isEmpty() || System.nanoTime() - restUntil < 0) {
            return;
        }
        Set<Long> blobs = new HashSet<>();
        evicted.drainTo(blobs, PER_SEARCH);
        try {
            search(ledger, blobs);
        } catch (Unavailable e) {
            blobs.forEach(evicted::offer);
            throw e;
        }
    }

    private void search(Ledger ledger, Set<Long> blobs) {
        StateReader state = ledger.catalog().state();
        long searching = 0;
        for (int partition = 0; partition < state.partitions().count(); partition++) {
            KeyPlace after = null;
            do {
                long start = System.nanoTime();
                FindClaimants.Page page =
                        state.ask(partition, new FindClaimants(blobs, after)).await();
                searching += System.nanoTime() - start;
                Futures.each(page.keys(), AT_ONCE, key -> ledger.evictLost(key).map(true))
                        .await();
                after = page.next();
            } while (after != null);
        }
        restUntil = System.nanoTime() + REST * searching;
    }
}
