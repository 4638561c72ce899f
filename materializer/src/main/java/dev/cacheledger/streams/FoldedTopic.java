package dev.cacheledger.streams;

import dev.cacheledger.replay.LogSource;
import dev.cacheledger.state.Batch;
import dev.cacheledger.store.RocksOptions;
import java.util.List;
import java.util.stream.IntStream;

/** One topic as this node has it: a replica for each partition, and what its stores need. */
record FoldedTopic<V>(
        Log log,
        List<Replica<V>> replicas,
        LogEnd recentEnd,
        RocksOptions options,
        Recovery recovery,
        Projector<V> projector)
        implements AutoCloseable {
    /** Makes a partition's projection, which takes up where the tables of {@code batch} left off. */
    interface Projector<V> {
        Projection<V> project(Batch batch, int partition, Watchers watchers);
    }

    static <V> FoldedTopic<V> of(Log log, LogSource source, RocksOptions options, Projector<V> projector) {
        return new FoldedTopic<>(
                log,
                IntStream.range(0, source.partitions())
                        .mapToObj(Replica<V>::new)
                        .toList(),
                new RecentLogEnd(log.end(), source.partitions()),
                options,
                new Recovery(log, new CheckpointCheck(log, source.kafka()), source.snapshots()),
                projector);
    }

    Replica<V> replica(int partition) {
        return replicas.get(partition);
    }

    Projection<V> project(Batch batch, int partition) {
        return projector.project(batch, partition, replica(partition).watchers);
    }

    @Override
    public void close() {
        recovery.check().close();
        options.close();
    }
}
