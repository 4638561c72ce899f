package dev.cacheledger.streams;

import dev.cacheledger.query.Ownership;
import dev.cacheledger.query.Query;
import dev.cacheledger.query.StateQuery;
import dev.cacheledger.query.Watch;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsMetadata;
import org.apache.kafka.streams.errors.StreamsException;
import org.jspecify.annotations.Nullable;

/** Ownership as the last rebalance left it. The last view is kept after this node has left the group. */
final class GroupOwnership implements Ownership {
    private static final Duration FRESH = Duration.ofMillis(100);

    private record Member(String address, Set<TopicPartition> active, Set<TopicPartition> standby) {}

    private record Sample(List<Member> members, long at) {}

    private final KafkaStreams streams;
    private final FoldedTopic<?> topic;
    private final @Nullable String self;
    private volatile Sample last = new Sample(List.of(), System.nanoTime() - FRESH.toNanos());

    GroupOwnership(KafkaStreams streams, FoldedTopic<?> topic, @Nullable String self) {
        this.streams = streams;
        this.topic = topic;
        this.self = self;
    }

    @Override
    public boolean isHere(int partition) {
        return topic.replica(partition).isOwned();
    }

    /** Only an owner wakes a watch. */
    @Override
    public boolean standsBy(int partition, Query<?> query) {
        return topic.replica(partition).isStandby() && query instanceof StateQuery && !(query instanceof Watch);
    }

    @Override
    public List<String> candidates(int partition) {
        TopicPartition wanted = new TopicPartition(topic.log().topic(), partition);
        refresh();
        return last.members.stream()
                .filter(member -> !member.address.equals(self))
                .sorted(Comparator.comparingInt(
                        member -> member.active.contains(wanted) ? 0 : member.standby.contains(wanted) ? 1 : 2))
                .map(Member::address)
                .toList();
    }

    void refresh() {
        Sample known = last;
        if (System.nanoTime() - known.at >= FRESH.toNanos()) {
            List<Member> members = look();
            last = new Sample(members.isEmpty() ? known.members : members, System.nanoTime());
        }
    }

    private List<Member> look() {
        try {
            return streams.metadataForAllStreamsClients().stream()
                    .map(GroupOwnership::member)
                    .toList();
        } catch (IllegalStateException | StreamsException notRunning) {
            return List.of();
        }
    }

    private static Member member(StreamsMetadata metadata) {
        String host = metadata.host().contains(":") ? "[" + metadata.host() + "]" : metadata.host();
        return new Member(host + ":" + metadata.port(), metadata.topicPartitions(), metadata.standbyTopicPartitions());
    }
}
