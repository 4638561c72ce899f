package dev.cacheledger.streams;

import dev.cacheledger.event.Access;
import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Trail;
import dev.cacheledger.wire.NewerSchema;
import dev.cacheledger.wire.Undecodable;
import dev.cacheledger.wire.WireFormat;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stores one partition of the access trail, and forgets what is past its retention. */
final class TrailProjection implements Projection<Trail> {
    private static final Logger LOG = LoggerFactory.getLogger(TrailProjection.class);

    private final Batch batch;
    private final Trail trail;
    private final WireFormat<Access> wire;
    private final Duration retention;
    private Instant expiredBefore = Instant.EPOCH;

    TrailProjection(Batch batch, WireFormat<Access> wire, Duration retention) {
        this.batch = batch;
        this.trail = new Trail(batch);
        this.wire = wire;
        this.retention = retention;
    }

    @Override
    public Trail view() {
        return trail;
    }

    /** No lookup depends on the trail, so not even a record from a newer version is worth stopping for. */
    @Override
    public Runnable apply(LogRecord record) {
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
    }

    @Override
    public void expire() {
        Instant cutoff = Instant.now().minus(retention).truncatedTo(ChronoUnit.MINUTES);
        if (cutoff.isAfter(expiredBefore)) {
            trail.expire(cutoff);
            expiredBefore = cutoff;
        }
    }
}
