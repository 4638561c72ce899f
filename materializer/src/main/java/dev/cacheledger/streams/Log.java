package dev.cacheledger.streams;

import java.nio.file.Path;
import org.apache.kafka.streams.processor.TaskId;

/**
 * A topic that is folded.
 *
 * @param id changes whenever the topic is made anew, and at each rebuild
 * @param application the Kafka Streams application that folds it
 */
public record Log(String topic, String id, String application, Retention retention, LogEnd end) {
    /** What becomes of the oldest records. */
    public enum Retention {
        /** They are deleted only once a snapshot holds what they led to. */
        SNAPSHOTS,
        /** Kafka deletes them, and the fold goes on from what is left. */
        LIMITED
    }

    static final String STORE = "tables";

    /** Where Kafka Streams has a partition's store keep its files. */
    Path folder(Path state, int partition) {
        return state.resolve(application)
                .resolve(new TaskId(0, partition).toString())
                .resolve(STORE);
    }
}
