package dev.cacheledger.query;

import dev.cacheledger.state.Trail;

/** A question about the access trail. */
public interface TrailQuery<R> extends Query<R> {
    R answer(Trail trail);
}
