package dev.cacheledger.query;

import dev.cacheledger.state.LiveView;
import dev.cacheledger.state.PointReads;
import dev.cacheledger.state.View;

/** A question that a few point reads of the live tables answer. */
public interface PointQuery<R> extends StateQuery<R> {

    R read(PointReads reads);

    @Override
    default R answer(View view) {
        return read(view);
    }

    @Override
    default R answer(LiveView live) {
        return read(live);
    }

    @Override
    default boolean quick() {
        return true;
    }
}
