package dev.cacheledger.query;

import dev.cacheledger.state.Cursor;
import dev.cacheledger.state.View;

/** How far the partition has been folded. */
public record ReadCursor() implements StateQuery<Cursor> {
    @Override
    public Cursor answer(View view) {
        return view.cursor();
    }

    @Override
    public boolean quick() {
        return true;
    }
}
