package dev.cacheledger.node;

import dev.cacheledger.audit.Holdings;
import dev.cacheledger.blob.Usage;
import dev.cacheledger.ledger.Costly;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.operations.UsageQueries;
import dev.cacheledger.snapshot.Snapshots;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.io.function.Uncheck;
import org.apache.kafka.common.TopicPartition;

/** Measures what a ledger takes, wherever each part of it is. It blocks. */
record FootprintMeter(
        DataFolder data, KafkaConnection kafka, Storage storage, Snapshots snapshots, Costly<Usage> store) {

    static UsageQueries queries(
            NodeSettings settings,
            DataFolder data,
            KafkaConnection kafka,
            RunningFold fold,
            Storage storage,
            Costly<Usage> store) {
        return new UsageQueries(
                fold.state,
                new Costly<>(new Holdings(fold.state, store)::count),
                new Costly<>(new FootprintMeter(data, kafka, storage, fold.source.snapshots(), store)::measure),
                settings.maxDisk());
    }

    UsageQueries.Footprint measure() {
        FolderSizes files = FolderSizes.of(data, kafka.topics());
        long inFolder = storage.bytesInDataFolder().getAsLong();
        long blobs = storage.local() != null
                ? inFolder
                : Futures.here(store.recent()).await().bytes();
        long other = files.other() + files.passing() + (storage.local() != null ? 0 : inFolder);
        if (kafka.broker() != null) {
            return new UsageQueries.Footprint(
                    blobs, files.log(), files.state(), files.trail(), files.snapshots(), other);
        }
        Map<String, Long> topics = topicSizes();
        return new UsageQueries.Footprint(
                blobs,
                topics.getOrDefault(kafka.topics().events(), 0L),
                files.state(),
                files.trail() + topics.getOrDefault(kafka.topics().access(), 0L),
                IntStream.range(0, kafka.partitions())
                        .mapToLong(partition -> Uncheck.get(() -> snapshots.bytes(partition)))
                        .sum(),
                other);
    }

    /** Each partition counts with its largest replica. A cluster that will not tell gives none. */
    private Map<String, Long> topicSizes() {
        try {
            List<Integer> brokers = TopicSetup.await(
                            kafka.admin().describeCluster().nodes())
                    .stream()
                    .map(broker -> broker.id())
                    .toList();
            Map<TopicPartition, Long> largest = new HashMap<>();
            TopicSetup.await(kafka.admin().describeLogDirs(brokers).allDescriptions()).values().stream()
                    .flatMap(folders -> folders.values().stream())
                    .forEach(folder -> folder.replicaInfos()
                            .forEach((partition, replica) -> largest.merge(partition, replica.size(), Math::max)));
            return largest.entrySet().stream()
                    .collect(Collectors.toMap(size -> size.getKey().topic(), Map.Entry::getValue, Long::sum));
        } catch (CannotStart refused) {
            return Map.of();
        }
    }
}
