package dev.cacheledger.streams;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.replay.LogRecord;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Folds a partition that this node owns, and opens it to readers. */
final class FoldProcessor<V> implements Processor<byte[], byte[], Void, Void> {
    /** Writing a poll in parts lets the first writers be answered while the rest is folded. */
    private static final int RECORDS_PER_WRITE = 8;

    private static final Duration TENDING_PAUSE = Duration.ofSeconds(1);
    private static final Duration OPENING_PAUSE = Duration.ofMillis(50);

    private record Task<V>(ProcessorContext<Void, Void> context, LogStore<V> store, Replica<V> replica) {}

    private final FoldedTopic<V> topic;
    private final List<Runnable> afterWrite = new ArrayList<>();
    private @Nullable Task<V> task;
    private @Nullable Cancellable opening;

    FoldProcessor(FoldedTopic<V> topic) {
        this.topic = topic;
    }

    @Override
    public void init(ProcessorContext<Void, Void> context) {
        LogStore<V> store = context.getStateStore(Log.STORE);
        int partition = context.taskId().partition();
        Task<V> current = new Task<>(context, store, topic.replica(partition));
        task = current;
        LeaderWait leader = new LeaderWait(topic.log().end(), partition);
        opening = context.schedule(OPENING_PAUSE, PunctuationType.WALL_CLOCK_TIME, now -> openOnceLed(current, leader));
        context.schedule(TENDING_PAUSE, PunctuationType.WALL_CLOCK_TIME, now -> store.tend());
        openOnceLed(current, leader);
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        Task<V> current = requireNonNull(task);
        RecordMetadata origin = current.context.recordMetadata().orElseThrow();
        afterWrite.add(current.store.apply(new LogRecord(
                origin.partition(),
                origin.offset(),
                Instant.ofEpochMilli(record.timestamp()),
                record.key(),
                record.value(),
                LogRecord.schemaIn(record.headers()))));
        if (current.replica.endsPoll(origin.offset())
                || current.store.isFull()
                || afterWrite.size() >= RECORDS_PER_WRITE) {
            write(current);
        }
    }

    @Override
    public void close() {
        Task<V> current = task;
        task = null;
        if (current != null) {
            try {
                if (!afterWrite.isEmpty()) {
                    write(current);
                }
            } finally {
                current.replica.close();
            }
        }
    }

    private void openOnceLed(Task<V> current, LeaderWait leader) {
        if (leader.isOver()) {
            current.replica.own(current.store.projection().view(), current.store.next());
            requireNonNull(opening).cancel();
        }
    }

    private void write(Task<V> current) {
        if (current.store.write()) {
            afterWrite.forEach(Runnable::run);
            current.replica.folded(current.store.next());
        }
        afterWrite.clear();
    }
}
