package dev.cacheledger.streams;

import dev.cacheledger.query.Unavailable;
import dev.cacheledger.state.LiveView;
import dev.cacheledger.store.RocksTables;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** This node's copy of one partition of the events, for a thread that may block. */
public final class HeldPartition {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private final FoldedTopic<LiveView> topic;
    private final int partition;

    HeldPartition(FoldedTopic<LiveView> topic, int partition) {
        this.topic = topic;
        this.partition = partition;
    }

    public int number() {
        return partition;
    }

    public boolean isOwned() {
        return topic.replica(partition).isOwned();
    }

    /** Empty unless this node owns the partition or stands by for it. They may be closed at any moment. */
    public Optional<RocksTables> tables() {
        return Optional.ofNullable(topic.replica(partition).tables);
    }

    /** What the rows take, unless the tables are closed. */
    public OptionalLong stateBytes() {
        try {
            return tables().stream().mapToLong(RocksTables::bytes).findAny();
        } catch (IllegalStateException closed) {
            return OptionalLong.empty();
        }
    }

    /** Waits until the fold has reached the log's end. */
    public LiveView current() {
        return before(join(topic.log().end().of(partition)));
    }

    /** Waits until this node, as the owner, has folded every record before {@code offset}. */
    public LiveView before(long offset) {
        LiveView view = join(topic.replica(partition).await(offset, TIMEOUT));
        if (!isOwned()) {
            throw new Unavailable("partition " + partition + " has gone to another node");
        }
        return view;
    }

    /** Whether there is a snapshot that the log would go on from if it were cut at {@code offset}. It is not read. */
    public boolean hasSnapshotPast(long offset) throws IOException {
        Recovery recovery = topic.recovery();
        long start = Math.max(offset, recovery.check().start(partition));
        return recovery.snapshots().list(partition, topic.log().id()).stream()
                .anyMatch(at -> at.next() > start && recovery.check().has(partition, at));
    }

    private static <T> T join(CompletableFuture<T> future) {
        try {
            return future.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof Unavailable passing ? passing : e;
        }
    }
}
