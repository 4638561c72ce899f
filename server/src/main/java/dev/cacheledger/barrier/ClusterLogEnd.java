package dev.cacheledger.barrier;

import dev.cacheledger.query.Unavailable;
import dev.cacheledger.streams.LogEnd;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.protocol.Errors;
import org.apache.kafka.common.requests.MetadataResponse;
import org.apache.kafka.common.requests.MetadataResponse.TopicMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Asks a partition's replicas. One {@link Round} for each partition is in flight, and all the reads that arrive
 * meanwhile share the next: they cannot use an answer that was asked for before they began.
 */
public final class ClusterLogEnd implements LogEnd {
    private final BrokerRequests requests;
    private final Admin admin;
    private final TopicDescription topic;
    private final int minInSync;
    private final Runnable replaced;
    private final Runnable grown;
    private final List<Line> lines;
    private final Map<Integer, Node> brokers = new ConcurrentHashMap<>();
    private final Map<Node, BrokerSurvey> surveys = new ConcurrentHashMap<>();
    private final AtomicBoolean discovering = new AtomicBoolean();

    /** {@code replaced} is run if the topic is found to have been deleted and made anew, and {@code grown} if it has gained partitions. */
    public ClusterLogEnd(
            BrokerRequests requests,
            Admin admin,
            TopicDescription topic,
            int minInSync,
            Runnable replaced,
            Runnable grown) {
        this.requests = requests;
        this.admin = admin;
        this.topic = topic;
        this.minInSync = minInSync;
        this.replaced = replaced;
        this.grown = grown;
        this.lines = IntStream.range(0, topic.partitions().size())
                .mapToObj(Line::new)
                .toList();
        discover();
    }

    @Override
    public CompletableFuture<Long> of(int partition) {
        return lines.get(partition).join();
    }

    @Override
    public boolean isOutdated(PartitionInfo view) {
        if (view.partition() >= lines.size()) {
            return false;
        }
        var unused = of(view.partition());
        Round.Leadership confirmed = lines.get(view.partition()).confirmed;
        return confirmed != null && confirmed.outdates(view);
    }

    /** Replicas tell of a new leader by themselves. This is for when none that is known answers. */
    private void discover() {
        if (!discovering.getAndSet(true)) {
            var unused = admin.describeCluster().nodes().whenComplete((nodes, failure) -> {
                discovering.set(false);
                if (failure == null) {
                    nodes.forEach(broker -> surveyOf(broker).ask(null, answer -> {}));
                }
            });
        }
    }

    private BrokerSurvey surveyOf(Node broker) {
        return surveys.computeIfAbsent(broker, unused -> new BrokerSurvey(requests, broker, topic.name(), this::learn));
    }

    /** Gives what one broker knows of each partition, and keeps whatever is news. */
    private Map<Integer, Round.Leadership> learn(MetadataResponse metadata) {
        Map<Integer, Round.Leadership> known = new HashMap<>();
        metadata.brokers().forEach(each -> brokers.put(each.id(), each));
        metadata.topicMetadata().stream()
                .filter(this::isOurs)
                .flatMap(described -> described.partitionMetadata().stream())
                .forEach(each -> known.put(
                        each.partition(),
                        new Round.Leadership(
                                each.leaderId.orElse(-1),
                                each.leaderEpoch.orElse(-1),
                                each.replicaIds,
                                each.inSyncReplicaIds)));
        lines.forEach(line -> line.learn(known.get(line.partition)));
        return known;
    }

    private boolean isOurs(TopicMetadata described) {
        if (described.error() == Errors.NONE && !described.topicId().equals(topic.topicId())) {
            replaced.run();
            return false;
        } else if (described.partitionMetadata().size() > lines.size()) {
            grown.run();
            return false;
        }
        return true;
    }

    private final class Line {
        private final int partition;
        private volatile Round.Leadership leadership = new Round.Leadership(-1, -1, List.of(), List.of());
        /** What the leader itself said in the last round, or null if that failed. */
        private volatile Round.@Nullable Leadership confirmed;

        private boolean inFlight;
        private @Nullable CompletableFuture<Long> waiting;

        Line(int partition) {
            this.partition = partition;
        }

        void learn(Round.@Nullable Leadership known) {
            if (known != null && known.epoch() >= leadership.epoch()) {
                leadership = known;
            }
        }

        CompletableFuture<Long> join() {
            synchronized (this) {
                if (inFlight) {
                    waiting = waiting == null ? new CompletableFuture<>() : waiting;
                    return waiting;
                }
                inFlight = true;
            }
            CompletableFuture<Long> end = new CompletableFuture<>();
            send(end);
            return end;
        }

        private void send(CompletableFuture<Long> end) {
            var unused = ask().whenComplete((offset, failure) -> {
                sendNext();
                if (failure == null) {
                    end.complete(offset);
                } else {
                    discover();
                    end.completeExceptionally(failure);
                }
            });
        }

        private CompletableFuture<Long> ask() {
            Round.Leadership assumed = leadership;
            if (!brokers.containsKey(assumed.leader()) || !assumed.replicas().contains(assumed.leader())) {
                return CompletableFuture.failedFuture(
                        new Unavailable("Kafka has no leader for partition " + partition));
            }
            List<Node> replicas = assumed.replicas().stream()
                    .map(brokers::get)
                    .filter(Objects::nonNull)
                    .toList();
            Round round = new Round(assumed, minInSync, replicas.size());
            for (Node replica : replicas) {
                boolean leads = replica.id() == assumed.leader();
                surveyOf(replica).ask(leads ? new BrokerSurvey.EndOf(partition, assumed.epoch()) : null, answer -> {
                    if (leads) {
                        round.ended(answer.ends().get(partition));
                    }
                    round.heard(replica.id(), answer.leaders().get(partition));
                });
            }
            return round.result.whenComplete((end, failure) -> confirmed = failure == null ? round.leaderSaid() : null);
        }

        private void sendNext() {
            CompletableFuture<Long> next;
            synchronized (this) {
                next = waiting;
                waiting = null;
                inFlight = next != null;
            }
            if (next != null) {
                send(next);
            }
        }
    }
}
