package dev.cacheledger.streams;

import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.replay.RecordFold;
import dev.cacheledger.state.Checkpoint;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.LiveView;
import dev.cacheledger.wire.Undecodable;

/** Feeds the events of one partition to its fold, and tells others what they did. */
record EventProjection(RecordFold fold, Watchers watchers, Materializer.Observer observer)
        implements Projection<LiveView> {
    @Override
    public LiveView view() {
        return fold.view();
    }

    @Override
    public Runnable apply(LogRecord record, Checkpoint after) {
        try {
            HistoryRow row = fold.apply(record, after);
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
