package dev.cacheledger.node;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.query.Unavailable;
import dev.cacheledger.streams.LogEnd;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import kafka.server.ReplicaManager;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.storage.internals.log.UnifiedLog;

/** Reads the high watermark from the embedded broker's memory, so that being current costs a lookup next to nothing. */
final class EmbeddedLogEnd implements LogEnd {
    private final ReplicaManager replicas;
    private final TopicDescription topic;
    private final Optional<Uuid> id;
    private final Runnable replaced;
    private final Map<Integer, LogSync> syncs = new HashMap<>();

    /** {@code replaced} is run if the topic is found to have been deleted and made anew. */
    EmbeddedLogEnd(ReplicaManager replicas, TopicDescription topic, Runnable replaced) {
        this.replicas = replicas;
        this.topic = topic;
        this.id = Optional.of(topic.topicId());
        this.replaced = replaced;
        for (int partition = 0; partition < topic.partitions().size(); partition++) {
            TopicPartition one = new TopicPartition(topic.name(), partition);
            Polling.until(
                    Duration.ofMinutes(5),
                    "the embedded broker did not open " + one,
                    () -> replicas.onlinePartition(one).exists(open -> open.isLeader()));
            syncs.put(
                    partition, LogSync.takeOver(replicas, replicas.localLog(one).get()));
        }
    }

    @Override
    public CompletableFuture<Long> of(int partition) {
        scala.Option<UnifiedLog> log = replicas.localLog(new TopicPartition(topic.name(), partition));
        boolean ours = log.isDefined() && log.get().topicId().equals(id);
        if (log.isDefined() && !ours) {
            replaced.run();
        }
        return ours
                ? CompletableFuture.completedFuture(log.get().highWatermark())
                : CompletableFuture.failedFuture(new Unavailable("the embedded broker does not have the log open"));
    }

    @Override
    public void awaitDurable(int partition, long offset) {
        try {
            requireNonNull(syncs.get(partition)).await(offset);
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }
}
