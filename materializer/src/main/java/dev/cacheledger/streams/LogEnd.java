package dev.cacheledger.streams;

import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.PartitionInfo;

/** Where each partition of the log ends. A read is current once the fold has reached the end that this gave for it. */
public interface LogEnd {
    /** The high watermark, as of some moment after this call began. */
    CompletableFuture<Long> of(int partition);

    /**
     * Whether a client's view of a partition names a broker that no longer leads it, or is no longer in sync. It does not
     * wait, but asks Kafka for the next caller.
     */
    default boolean isOutdated(PartitionInfo view) {
        return false;
    }

    /** Blocks until the records before {@code offset}, which a consumer has been sent, would survive a crash. */
    default void awaitDurable(int partition, long offset) {}
}
