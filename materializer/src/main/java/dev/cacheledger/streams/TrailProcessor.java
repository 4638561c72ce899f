package dev.cacheledger.streams;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Access;
import dev.cacheledger.replay.SchemaHeader;
import dev.cacheledger.state.Trail;
import dev.cacheledger.wire.NewerSchema;
import dev.cacheledger.wire.Undecodable;
import dev.cacheledger.wire.WireFormat;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stores one partition of the access trail, and forgets what is past its retention. */
final class TrailProcessor implements Processor<byte[], byte[], Void, Void> {
    private static final Logger LOG = LoggerFactory.getLogger(TrailProcessor.class);
    private static final Duration EXPIRY_PAUSE = Duration.ofSeconds(10);

    private record Task(
            ProcessorContext<Void, Void> context, StoreTables tables, Trail trail, Replica<Trail> replica) {}

    private final WireFormat<Access> wire;
    private final List<Replica<Trail>> replicas;
    private final Duration retention;
    private @Nullable Task task;

    TrailProcessor(WireFormat<Access> wire, List<Replica<Trail>> replicas, Duration retention) {
        this.wire = wire;
        this.replicas = replicas;
        this.retention = retention;
    }

    @Override
    public void init(ProcessorContext<Void, Void> context) {
        StoreTables tables = new StoreTables(context);
        Trail trail = new Trail(tables);
        task = new Task(context, tables, trail, replicas.get(context.taskId().partition()));
        task.replica.open(trail);
        context.schedule(
                EXPIRY_PAUSE,
                PunctuationType.WALL_CLOCK_TIME,
                now -> trail.expire(Instant.ofEpochMilli(now).minus(retention)));
    }

    /** No lookup depends on the trail, so not even a record from a newer version is worth stopping for. */
    @Override
    public void process(Record<byte[], byte[]> record) {
        Task current = requireNonNull(task);
        long offset = current.context.recordMetadata().orElseThrow().offset();
        try {
            current.trail.add(wire.decode(record.value(), SchemaHeader.in(record.headers())), offset);
        } catch (Undecodable | NewerSchema e) {
            LOG.info("Skipped the access record at offset {}: {}", offset, e.getMessage());
        }
        current.replica.folded(offset);
    }

    @Override
    public void close() {
        if (task != null) {
            task.replica.close();
            task.tables.close();
            task = null;
        }
    }
}
