package dev.cacheledger.audit;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.archive.ArchiveReplay;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.model.Times;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.query.ReadKeyEvents;
import dev.cacheledger.query.ReadPurges;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.replay.MergedLog;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Cursor;
import dev.cacheledger.store.ScratchTables;
import dev.cacheledger.sweep.LogEditor;
import io.vertx.core.Future;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where an export's events come from: the log while that is whole, and then the state or the archive. */
public record ExportSources(LogSource log, StateReader state, Archives archives, LogEditor editor) {
    private static final Duration LONGEST_SEALING = Duration.ofHours(1);

    /** Takes an export's events. */
    interface Sink extends ArchiveReplay.Sink {
        /** Says that there is nothing new, so that the client can be kept waiting. */
        void pause() throws IOException;

        /** Says that the events lack this many keys. */
        void leftOut(int keys);
    }

    /** Gives all of an export's events. It blocks. */
    interface Events {
        void sendTo(Sink sink) throws IOException;
    }

    /** Events, which are whole from {@code horizon} on. */
    record Source(Events events, @Nullable Instant horizon) {}

    /** Refuses an export that would need what has been forgotten. */
    Future<Source> choose(ExportFilter filter) {
        return state.askAll(new ReadCursor()).compose(cursors -> {
            Instant horizon = Cursor.horizonOf(cursors).orElse(null);
            if (horizon == null) {
                return succeededFuture(new Source(this::fromLog, null));
            } else if (filter.fromArchive()) {
                return archives.requireWhole(cursors).map(new Source(sink -> fromArchive(cursors, sink), null));
            } else if (filter.until() != null && filter.until().isBefore(horizon)) {
                throw Refusal.beforeHorizon(filter.until(), horizon);
            }
            return succeededFuture(new Source(this::fromState, horizon));
        });
    }

    private void fromLog(Sink sink) throws IOException {
        try (MergedLog merged = new MergedLog(log)) {
            for (Event event = merged.next(); event != null; event = merged.next()) {
                sink.accept(event);
            }
        }
    }

    /** Purges also come as the range selectors that they were, for the claims that had been withdrawn before. */
    private void fromState(Sink sink) throws IOException {
        for (int partition = 0; partition < log.partitions(); partition++) {
            ReadKeyEvents.Resume next = null;
            do {
                ReadKeyEvents.Page page =
                        state.ask(partition, new ReadKeyEvents(next)).await();
                if (page.overtaken()) {
                    throw new IOException("a key's history was forgotten while it was being exported");
                }
                for (Event event : page.events()) {
                    sink.accept(event);
                }
                sink.leftOut(page.leftOut());
                next = page.next();
            } while (next != null);
            for (Event purge : state.ask(partition, new ReadPurges()).await()) {
                sink.accept(
                        MergedLog.portable(purge, new Invalidate.Slice(partition, log.partitions()), Instant.EPOCH));
            }
        }
    }

    private void fromArchive(List<Cursor> ends, Sink sink) throws IOException {
        for (int partition = 0; partition < ends.size(); partition++) {
            if (ends.get(partition).horizon().sealed().sequence()
                    < ends.get(partition).records()) {
                editor.append(partition, new Housekeeping.Request());
            }
        }
        archives.requireWhole(awaitSealed(ends, sink)).await();
        try (ScratchTables scratch = new ScratchTables(log.scratch())) {
            ArchiveReplay replay = new ArchiveReplay(archives.require(), new Batch(scratch.tables()));
            for (int partition = 0; partition < ends.size(); partition++) {
                replay.replay(partition, ends.get(partition).records(), sink);
            }
        }
    }

    private List<Cursor> awaitSealed(List<Cursor> ends, Sink sink) throws IOException {
        for (long start = System.nanoTime(); System.nanoTime() - start < LONGEST_SEALING.toNanos(); ) {
            List<Cursor> now = state.askAll(new ReadCursor()).await();
            if (IntStream.range(0, ends.size())
                    .allMatch(partition -> now.get(partition).horizon().sealed().sequence()
                            >= ends.get(partition).records())) {
                return now;
            }
            sink.pause();
            LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
        }
        throw new IOException("the latest events have not been sealed within " + Times.format(LONGEST_SEALING));
    }
}
