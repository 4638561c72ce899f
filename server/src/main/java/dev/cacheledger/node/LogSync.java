package dev.cacheledger.node;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import kafka.server.ReplicaManager;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.server.partition.PartitionListener;
import org.apache.kafka.storage.internals.log.LogConfig;
import org.apache.kafka.storage.internals.log.LogSegment;
import org.apache.kafka.storage.internals.log.UnifiedLog;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes each append to one partition of the embedded broker durable with one sync. Kafka takes five, since it also syncs
 * two indexes that it rebuilds after a crash anyway.
 *
 * <p>Kafka calls this with the log locked, and answers no producer before it has had that lock. So no write is
 * acknowledged before its sync. A consumer can be sent a record sooner, and must {@link #await} it.
 */
final class LogSync implements PartitionListener {
    private static final Logger LOG = LoggerFactory.getLogger(LogSync.class);

    private final UnifiedLog log;
    /** The last file that a sync of Kafka's own has covered, along with its folder and all earlier files. */
    private @Nullable LogSegment known;

    private volatile long durable;

    private LogSync(UnifiedLog log) {
        this.log = log;
    }

    /** The log's new setting is only in memory, so Kafka syncs by itself until this is called, after every start. */
    static LogSync takeOver(ReplicaManager replicas, UnifiedLog log) {
        LogSync sync = new LogSync(log);
        if (!replicas.maybeAddListener(log.topicPartition(), sync)) {
            throw new CannotStart("the embedded broker does not lead " + log.topicPartition());
        }
        // A process that was killed may have appended records that it never synced.
        long end = log.highWatermark();
        log.flush(false);
        sync.advance(end);
        Map<String, Object> settings = new HashMap<>(log.config().originals());
        settings.put(TopicConfig.FLUSH_MESSAGES_INTERVAL_CONFIG, Long.MAX_VALUE);
        log.updateConfig(new LogConfig(settings, log.config().overriddenConfigs));
        return sync;
    }

    @Override
    public void onHighWatermarkUpdated(TopicPartition partition, long offset) {
        LogSegment last = log.activeSegment();
        try {
            if (last.equals(known)) {
                last.log().channel().force(false);
            } else {
                log.flush(false);
                known = last;
            }
        } catch (IOException | KafkaException e) {
            // A second try could succeed although the bytes are lost. Kafka halts here too.
            LOG.error("Stopping, since the log cannot be written to the disk", e);
            Runtime.getRuntime().halt(1);
        }
        advance(offset);
    }

    /** Waits until the records before {@code offset}, which the broker has sent, are on the disk. */
    void await(long offset) throws InterruptedException {
        if (durable < offset) {
            synchronized (this) {
                // A log that has been replaced by another will never get there.
                while (durable < offset && offset <= log.highWatermark()) {
                    wait();
                }
            }
        }
    }

    private synchronized void advance(long offset) {
        durable = Math.max(durable, offset);
        notifyAll();
    }
}
