package dev.cacheledger.streams;

import dev.cacheledger.event.Access;
import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Checkpoint;
import dev.cacheledger.state.Trail;
import dev.cacheledger.wire.NewerSchema;
import dev.cacheledger.wire.Undecodable;
import dev.cacheledger.wire.WireFormat;
import java.time.Duration;
import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stores one partition of the access trail, and forgets what is past its retention or its size. */
final class TrailProjection implements Projection<Trail> {
    private static final Logger LOG = LoggerFactory.getLogger(TrailProjection.class);

    private final Batch batch;
    private final Trail trail;
    private final WireFormat<Access> wire;

    TrailProjection(Batch batch, WireFormat<Access> wire, Duration retention, long maxBytes) {
        this.batch = batch;
        this.trail = new Trail(batch, retention, maxBytes);
        this.wire = wire;
    }

    @Override
    public Trail view() {
        return trail;
    }

    /** No lookup depends on the trail, so not even a record from a newer version is worth stopping for. */
    @Override
    public Runnable apply(LogRecord record, Checkpoint after) {
        after.write(batch);
        try {
            trail.add(record.decode(wire), record.offset());
            return () -> {};
        } catch (Undecodable | NewerSchema e) {
            return () -> LOG.info("Skipped the access record at offset {}: {}", record.offset(), e.getMessage());
        }
    }

    @Override
    public void commit() {
        batch.commit();
        // A store that is catching up is not tended.
        expire();
    }

    @Override
    public void expire() {
        trail.expire(Instant.now());
    }
}
