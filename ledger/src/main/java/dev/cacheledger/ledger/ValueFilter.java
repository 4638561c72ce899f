package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;

import io.vertx.core.Future;

/** A reader's own test of a value. A lookup passes over a claim that fails it, and tries the next best. */
public interface ValueFilter {
    ValueFilter ANY = served -> succeededFuture(true);

    /** It may read the value, and must not close it. */
    Future<Boolean> accepts(Served served);
}
