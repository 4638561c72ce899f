package dev.cacheledger.streams;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Checkpoint;
import dev.cacheledger.store.RocksTables;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.RecordBatchingStateRestoreCallback;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One partition's tables, as a Kafka Streams store whose changelog is the topic itself. Each batch is written with a
 * {@link Checkpoint}. That alone says where the fold goes on, so each record is folded once, whatever the consumer
 * group believes.
 */
final class LogStore<V> implements StateStore, RecordBatchingStateRestoreCallback {
    private static final Logger LOG = LoggerFactory.getLogger(LogStore.class);

    private final FoldedTopic<V> topic;
    private int partition;
    private @Nullable Path folder;
    private @Nullable RocksTables tables;
    private @Nullable Batch batch;
    private Checkpoint checkpoint;

    /** Null until the checkpoint has been found in the log. */
    private @Nullable Projection<V> projection;

    /** Whether the batch may hold part of a record's rows. */
    private boolean torn;

    /** As a standby, the offset before which nothing is missing. It is past the checkpoint when markers or aborted records follow. */
    private long followed;

    /** For a standby that has heard nothing from Kafka yet. */
    private @Nullable LeaderWait leader;

    LogStore(FoldedTopic<V> topic) {
        this.topic = topic;
        this.checkpoint = new Checkpoint(topic.log().id(), 0, 0);
    }

    /** Kafka Streams also opens each store as it starts, only to ask for its offset. So this does not wait for Kafka. */
    @Override
    public void init(StateStoreContext context, StateStore root) {
        partition = context.taskId().partition();
        folder = context.stateDir().toPath().resolve(name());
        torn = false;
        try {
            open();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        context.register(root, this);
    }

    /** The offset of the last record that was folded. */
    @Override
    public @Nullable Long committedOffset(TopicPartition unused) {
        return checkpoint.next() == 0 ? null : checkpoint.next() - 1;
    }

    /** Folds what the partition's owner has already folded. */
    @Override
    public void restoreBatch(Collection<ConsumerRecord<byte[], byte[]>> records) {
        fold(records, (record, ownersDuty) -> topic.replica(partition).lead.dropThrough(record.offset()));
    }

    /**
     * Folds, ahead of the owner, what the log has from the offset {@code from} up to {@code to}, and lets it be read. After a
     * seek to the log's start, {@code from} is 0.
     */
    synchronized void follow(long from, List<ConsumerRecord<byte[], byte[]>> records, long to) {
        Replica<V> replica = topic.replica(partition);
        if (!isOpen() || replica.isOwned() || from > reached()) {
            return;
        }
        if (projection == null && to == from) {
            leader = leader == null ? new LeaderWait(topic.log().end(), partition) : leader;
            if (!leader.isOver()) {
                return;
            }
        }
        leader = null;
        long known = reached();
        fold(records, (record, ownersDuty) -> {
            if (record.offset() >= known) {
                replica.lead.add(record.offset(), record.serializedValueSize(), ownersDuty);
            }
        });
        checkGapBefore(to);
        V view = projection().view();
        followed = Math.max(followed, to);
        replica.followed(view, reached());
    }

    /** With no offsets, Kafka Streams says that it could not resume from the checkpoint, and will ask for it again. */
    @Override
    public void commit(Map<TopicPartition, Long> offsets) {
        if (offsets.isEmpty()) {
            checkCheckpoint();
        } else {
            tend();
        }
    }

    /** Fails if a reader has met damage, so that the store is closed. Otherwise it drops the rows that have expired. */
    void tend() {
        RocksTables.Damaged damage = requireNonNull(tables).damage();
        if (damage != null) {
            throw new UncheckedIOException(damage);
        }
        if (projection != null && batch().isEmpty()) {
            projection.expire();
        }
    }

    /** The first call fails if the tables turn out to be of another log, and leaves them empty for the next attempt. */
    Projection<V> projection() {
        if (projection == null) {
            requireCheckpoint();
            if (checkpoint.next() == 0
                    && topic.log().retention() == Log.Retention.SNAPSHOTS
                    && topic.recovery().check().start(partition) > 0) {
                restore();
            }
            projection = topic.project(batch(), partition);
        }
        return projection;
    }

    /** The offset of the next record to fold. */
    long next() {
        return checkpoint.next();
    }

    /** Returns what the partition's owner does after the next {@link #write}. */
    Runnable apply(LogRecord record) {
        Projection<V> into = projection();
        if (torn) {
            throw new IllegalStateException("an earlier record of partition " + partition + " failed");
        } else if (record.offset() < checkpoint.next()) {
            return () -> {};
        }
        torn = true;
        checkpoint = record.checkpoint(checkpoint.log());
        Runnable afterwards = into.apply(record, checkpoint);
        torn = false;
        return afterwards;
    }

    boolean isFull() {
        return batch().isFull();
    }

    /** Commits the batch, unless a record failed: the store is then closed, and the next one folds them all again. */
    boolean write() {
        if (!torn) {
            projection().commit();
            topic.replica(partition).stored(checkpoint.next());
        }
        return !torn;
    }

    /** Tables that were found to be damaged are deleted. */
    @Override
    public synchronized void close() {
        RocksTables closing = tables;
        tables = null;
        projection = null;
        followed = 0;
        if (closing == null) {
            return;
        }
        topic.replica(partition).detach();
        closing.close();
        RocksTables.Damaged damage = closing.damage();
        if (damage != null) {
            warnOf(damage);
            try {
                RocksTables.destroy(requireNonNull(folder));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    @Override
    public String name() {
        return Log.STORE;
    }

    @Override
    public boolean persistent() {
        return true;
    }

    @Override
    @SuppressWarnings("deprecation") // Until all stores do, Kafka Streams has to be told.
    public boolean managesOffsets() {
        return true;
    }

    @Override
    public boolean isOpen() {
        return tables != null;
    }

    private void fold(
            Collection<ConsumerRecord<byte[], byte[]>> records,
            BiConsumer<ConsumerRecord<byte[], byte[]>, Runnable> each) {
        if (records.isEmpty()) {
            return;
        }
        checkGapBefore(records.iterator().next().offset());
        for (ConsumerRecord<byte[], byte[]> record : records) {
            each.accept(record, apply(LogRecord.of(record)));
            if (isFull()) {
                write();
            }
        }
        write();
    }

    /** Transactions leave gaps too, so only Kafka can say whether one is where the log was cut. */
    private void checkGapBefore(long offset) {
        if (projection != null
                && offset > reached()
                && topic.recovery().check().start(partition) >= checkpoint.next()) {
            requireCheckpoint();
        }
    }

    private long reached() {
        return Math.max(followed, checkpoint.next());
    }

    private void open() throws IOException {
        Checkpoint found = null;
        try {
            found = Checkpoint.read(use());
        } catch (RocksTables.Damaged e) {
            warnOf(e);
        } catch (UncheckedIOException e) {
            close();
            if (!(e.getCause() instanceof RocksTables.Damaged)) {
                throw e;
            }
        }
        if (found != null && found.log().equals(checkpoint.log())) {
            reach(found);
            return;
        } else if (found != null) {
            LOG.warn(
                    "The state of {}-{} is dropped and folded again: since it was written, the topic was made anew or the ledger was rebuilt",
                    topic.log().topic(),
                    partition);
        }
        clear();
    }

    private void warnOf(RocksTables.Damaged damage) {
        LOG.warn("The state in {} is damaged, and will be folded again: {}", folder, damage.getMessage());
    }

    private RocksTables use() throws IOException {
        tables = new RocksTables(requireNonNull(folder), topic.options());
        batch = new Batch(tables);
        topic.replica(partition).attach(this, tables);
        return tables;
    }

    private void clear() throws IOException {
        close();
        RocksTables.destroy(requireNonNull(folder));
        use();
        reach(new Checkpoint(checkpoint.log(), 0, 0));
    }

    private void requireCheckpoint() {
        if (!checkCheckpoint()) {
            throw new IllegalStateException("partition " + partition + " must be folded from its start");
        }
    }

    /** Empties tables that the log does not go on from. Returns false if they were not even of its past. */
    private boolean checkCheckpoint() {
        CheckpointCheck check = topic.recovery().check();
        long start = check.start(partition);
        try {
            if (checkpoint.next() > start) {
                if (check.has(partition, checkpoint)) {
                    return true;
                }
                LOG.warn(
                        "The state of {}-{} has records that the log does not, so it is dropped and folded again",
                        topic.log().topic(),
                        partition);
                clear();
                return false;
            } else if (topic.log().retention() == Log.Retention.SNAPSHOTS
                    && start > 0
                    && (checkpoint.next() > 0 || projection != null)) {
                LOG.info(
                        "The log has been cut past the state of {}-{}, which starts again from a snapshot",
                        topic.log().topic(),
                        partition);
                clear();
            } else if (topic.log().retention() == Log.Retention.LIMITED && start > checkpoint.next()) {
                reach(new Checkpoint(checkpoint.log(), start, 0));
                checkpoint.write(batch());
                batch().commit();
            }
            return true;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void restore() {
        try {
            // An earlier try may have left some rows.
            clear();
            reach(topic.recovery()
                    .restore(
                            partition,
                            requireNonNull(tables),
                            Long.MAX_VALUE,
                            damage -> LOG.warn("Looking for another, since {}", damage),
                            () -> {}));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void reach(Checkpoint reached) {
        checkpoint = reached;
        topic.replica(partition).stored(reached.next());
    }

    private Batch batch() {
        return requireNonNull(batch);
    }
}
