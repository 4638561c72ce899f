package dev.cacheledger.query;

import dev.cacheledger.state.Cursor;
import dev.cacheledger.state.PointReads;

/** How far the partition has been folded. */
public record ReadCursor() implements PointQuery<Cursor> {
    @Override
    public Cursor read(PointReads reads) {
        return reads.cursor();
    }
}
