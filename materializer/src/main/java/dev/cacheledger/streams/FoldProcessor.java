package dev.cacheledger.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Event;
import dev.cacheledger.replay.SchemaHeader;
import dev.cacheledger.state.Fold;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.View;
import dev.cacheledger.wire.Undecodable;
import dev.cacheledger.wire.WireFormat;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Feeds one partition to its {@link Fold}. All that it forwards is dead letters. */
final class FoldProcessor implements Processor<byte[], byte[], byte[], byte[]> {
    /** For decoded entries, shared out among the partitions. */
    private static final long CACHE_BYTES = 48L * 1024 * 1024;
    /** A dead letter must fit its topic whatever the record was. The log keeps the whole. */
    private static final int DEAD_LETTER_BYTES = 256 * 1024;

    private record Task(
            ProcessorContext<byte[], byte[]> context, StoreTables tables, Fold fold, Replica<View> replica) {}

    private final WireFormat<Event> wire;
    private final List<Replica<View>> replicas;
    private final Materializer.Observer observer;
    private @Nullable Task task;

    FoldProcessor(WireFormat<Event> wire, List<Replica<View>> replicas, Materializer.Observer observer) {
        this.wire = wire;
        this.replicas = replicas;
        this.observer = observer;
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        int partition = context.taskId().partition();
        StoreTables tables = new StoreTables(context);
        Fold fold = new Fold(tables, partition, replicas.size(), CACHE_BYTES / replicas.size());
        task = new Task(context, tables, fold, replicas.get(partition));
        task.replica.open(fold.view());
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        Task current = requireNonNull(task);
        RecordMetadata origin = current.context.recordMetadata().orElseThrow();
        try {
            HistoryRow row = current.fold.apply(
                    () -> wire.decode(record.value(), SchemaHeader.in(record.headers())),
                    Instant.ofEpochMilli(record.timestamp()));
            if (row != null) {
                observer.applied(row);
                current.replica.watchers.wake(row.logged().event().change().id());
            }
        } catch (Undecodable e) {
            String reason = String.valueOf(e.getMessage());
            current.context.forward(deadLetter(record, origin, reason));
            observer.skipped(origin.partition(), origin.offset(), reason);
        }
        current.replica.folded(origin.offset());
    }

    @Override
    public void close() {
        if (task != null) {
            task.replica.close();
            task.tables.close();
            task = null;
        }
    }

    private static Record<byte[], byte[]> deadLetter(
            Record<byte[], byte[]> record, RecordMetadata origin, String reason) {
        Headers headers = new RecordHeaders()
                .add("cacheledger.reason", reason.getBytes(UTF_8))
                .add("cacheledger.partition", String.valueOf(origin.partition()).getBytes(UTF_8))
                .add("cacheledger.offset", String.valueOf(origin.offset()).getBytes(UTF_8));
        return new Record<>(cut(record.key()), cut(record.value()), record.timestamp(), headers);
    }

    private static byte @Nullable [] cut(byte @Nullable [] bytes) {
        return bytes == null || bytes.length <= DEAD_LETTER_BYTES ? bytes : Arrays.copyOf(bytes, DEAD_LETTER_BYTES);
    }
}
