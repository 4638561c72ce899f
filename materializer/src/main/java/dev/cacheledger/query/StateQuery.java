package dev.cacheledger.query;

import dev.cacheledger.state.LiveView;
import dev.cacheledger.state.View;

/** A question about the fold of the events. */
public interface StateQuery<R> extends Query<R> {

    R answer(View view);

    /** Nothing is folded into, or forgotten from, what the answer is read from. */
    default R answer(LiveView live) {
        try (View view = live.freeze()) {
            return answer(view);
        }
    }
}
