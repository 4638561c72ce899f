package dev.cacheledger.ledger;

import dev.cacheledger.event.Author;
import dev.cacheledger.model.Namespace;

/** Is told what the ledger does for its callers. It must not block. */
public interface LedgerObserver {
    /** A decision to serve a value or not. */
    void lookedUp(LookupRequest request, LookupResult result);

    /** A write, or with {@code blobBytes}, that a blob was sent by its hash. */
    default void acted(Namespace namespace, Author author, long blobBytes) {}

    default LedgerObserver and(LedgerObserver other) {
        LedgerObserver first = this;
        return new LedgerObserver() {
            @Override
            public void lookedUp(LookupRequest request, LookupResult result) {
                first.lookedUp(request, result);
                other.lookedUp(request, result);
            }

            @Override
            public void acted(Namespace namespace, Author author, long blobBytes) {
                first.acted(namespace, author, blobBytes);
                other.acted(namespace, author, blobBytes);
            }
        };
    }
}
