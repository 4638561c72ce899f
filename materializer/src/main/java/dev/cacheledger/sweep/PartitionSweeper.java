package dev.cacheledger.sweep;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import dev.cacheledger.archive.Sealer;
import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.state.Ages;
import dev.cacheledger.state.Checkpoint;
import dev.cacheledger.state.Cursor;
import dev.cacheledger.state.Horizon;
import dev.cacheledger.state.SweepPlan;
import dev.cacheledger.state.View;
import dev.cacheledger.store.RocksTables;
import dev.cacheledger.streams.HeldPartition;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Sweeps one partition. The steps come in an order in which a crash between any two loses nothing: seal, forget, make a
 * snapshot durable, and only then cut the log. Two nodes may sweep at once, since the fold checks each record again.
 */
final class PartitionSweeper {

    /** Even under a budget, an entry stays for long enough that its writer can read it. */
    private static final Duration YOUNGEST = Duration.ofSeconds(2);

    final HeldPartition held;

    private final LogSource source;
    private final LogEditor log;
    private final @Nullable Sealer sealer;

    /** The offsets that this node knows a snapshot to be past, and the log to have been cut at. */
    private long snapshotted;

    private long cut;

    /** When the last sweep finished whose deletions have been compacted here. */
    private @Nullable Instant compacted;

    PartitionSweeper(HeldPartition held, LogSource source, LogEditor log, @Nullable Sealer sealer) {
        this.held = held;
        this.source = source;
        this.log = log;
        this.sealer = sealer;
    }

    /**
     * Moves the horizon, forgets what is behind it, and saves a snapshot.
     *
     * @param aged the time before which all may go, or null for none
     * @param share of the state that may be left
     */
    void sweep(@Nullable Instant aged, double share) throws IOException {
        log.roll(held.number());
        try (View view = held.current().freeze()) {
            if (sealer != null) {
                sealer.seal(held.number(), view);
            }
            AtomicLong appended = new AtomicLong();
            // Only one record at a time waits to be folded, since reads wait behind it.
            new SweepPlan(view, advance(view, aged, share), step -> {
                        held.before(appended.get());
                        appended.set(log.append(held.number(), step) + 1);
                    })
                    .run();
            held.before(appended.get());
        }
        snapshot();
    }

    /** Does what the last sweep has left undone, be that here or on a node that crashed. */
    void cutBehindSnapshot(Horizon horizon) throws IOException {
        long offset = horizon.sealed().offset();
        if (source.snapshots().isUnsound(held.number())) {
            snapshot();
        }
        if (offset > cut) {
            if (offset > snapshotted && !held.hasSnapshotPast(offset)) {
                snapshot();
            }
            log.cut(held.number(), offset);
            cut = offset;
        }
    }

    /** A standby folds the owner's deletions, and has to free their space itself. */
    void compactAfterOwner() {
        held.tables().ifPresent(tables -> {
            Instant finished = Cursor.read(tables).horizon().last().finished();
            if (compacted != null && finished.isAfter(compacted)) {
                tables.compact();
            }
            compacted = finished;
        });
    }

    private void snapshot() throws IOException {
        held.tables().ifPresent(RocksTables::compact);
        try (View view = held.current().freeze()) {
            source.snapshots().save(held.number(), view.tables());
            Horizon horizon = view.cursor().horizon();
            snapshotted = horizon.sealed().offset();
            compacted = horizon.last().finished();
        }
    }

    private static Housekeeping.Advance advance(View view, @Nullable Instant aged, double share) {
        Cursor cursor = view.cursor();
        Instant horizon = aged != null
                ? aged
                : requireNonNullElseGet(
                        cursor.horizon().time(),
                        () -> view.earliest(Instant.EPOCH).orElse(cursor.time()));
        Instant usesSince = cursor.horizon().usesSince();
        // What was read before uses were recorded must have had its time to be read again.
        boolean dropsUnused = aged != null && usesSince != null && !usesSince.isAfter(aged);
        if (share < 1) {
            Instant needed = Collections.min(
                    List.of(new Ages(view).horizonLeaving(share), Instant.now().minus(YOUNGEST)));
            if (!dropsUnused || needed.isAfter(horizon)) {
                horizon = needed;
                dropsUnused = true;
            }
        }
        return new Housekeeping.Advance(
                horizon,
                dropsUnused,
                requireNonNull(Checkpoint.read(view.tables())).next(),
                cursor.records());
    }
}
