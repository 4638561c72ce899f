package dev.cacheledger.ledger;

import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.blob.Budget;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.ScanEntries;
import dev.cacheledger.state.IndexTerm;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The blobs of reviewed claims, which no budget may evict. It blocks, so it is not for an event loop. */
public record ReviewedBlobs(StateReader state) implements Budget.Pins {
    private static final int PAGE = 1000;

    @Override
    public Set<BlobKey> current() {
        Catalog catalog = new Catalog(state);
        Set<BlobKey> pinned = ConcurrentHashMap.newKeySet();
        for (Namespace namespace : catalog.namespaces().await()) {
            ScanEntries reviewed = new ScanEntries(namespace, Selector.ANY, IndexTerm.REVIEWED, null, PAGE);
            catalog.scanAll(
                            reviewed,
                            entries -> Futures.all(entries.stream()
                                            .flatMap(entry -> entry.claims().stream()
                                                    .filter(claim -> claim.stands()
                                                            && claim.approval() != null
                                                            && claim.latest().usesBlobs())
                                                    .map(claim -> state.content(entry, claim)
                                                            .map(found -> found.map(
                                                                    content -> pinned.addAll(ClaimBlobs.keysOf(
                                                                            namespace, claim.scope(), content))))))
                                            .toList())
                                    .map(true))
                    .await();
        }
        return pinned;
    }
}
