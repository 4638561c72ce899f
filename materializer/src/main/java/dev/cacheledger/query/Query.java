package dev.cacheledger.query;

import dev.cacheledger.state.View;

/** A question for one partition. */
public interface Query<R> {
    R answer(View view);

    /** Whether it is a few point reads, which may run on the thread that asks. */
    default boolean quick() {
        return false;
    }
}
