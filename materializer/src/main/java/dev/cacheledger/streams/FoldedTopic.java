package dev.cacheledger.streams;

import java.util.List;
import java.util.stream.IntStream;

/** One topic as this node has it: a replica for each partition, and a way to learn where each ends. */
record FoldedTopic<V>(String topic, List<Replica<V>> replicas, LogEnd end, LogEnd recentEnd) {
    static <V> FoldedTopic<V> of(String topic, int partitions, LogEnd end) {
        return new FoldedTopic<>(
                topic,
                IntStream.range(0, partitions).mapToObj(Replica<V>::new).toList(),
                end,
                new RecentLogEnd(end, partitions));
    }
}
