package dev.cacheledger.streams;

import dev.cacheledger.event.Event;
import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.state.Fold;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.View;
import dev.cacheledger.wire.Undecodable;
import dev.cacheledger.wire.WireFormat;

/** Feeds the events of one partition to its {@link Fold}. */
record EventProjection(Fold fold, WireFormat<Event> wire, Watchers watchers, Materializer.Observer observer)
        implements Projection<View> {
    @Override
    public View view() {
        return fold.view();
    }

    @Override
    public Runnable apply(LogRecord record) {
        try {
            HistoryRow row = fold.apply(() -> record.decode(wire), record.time());
            return () -> {
                if (row != null) {
                    observer.applied(row);
                    watchers.wake(row.logged().event().change().id());
                }
            };
        } catch (Undecodable e) {
            return () -> observer.skipped(record, String.valueOf(e.getMessage()));
        }
    }

    @Override
    public void commit() {
        fold.commit();
    }
}
