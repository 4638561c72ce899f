package dev.cacheledger.query;

import dev.cacheledger.state.View;

/** A question about the fold of the events. */
public interface StateQuery<R> extends Query<R> {
    R answer(View view);
}
