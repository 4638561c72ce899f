package dev.cacheledger.streams;

import dev.cacheledger.query.Unavailable;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Asks a partition's leader. One request per partition is in flight, and all the reads that arrive meanwhile share the
 * next: they cannot use an answer that was asked for before they began.
 */
public final class BrokerLogEnd implements LogEnd {
    private static final int TIMEOUT_MILLIS = 1000;

    private final Admin admin;
    private final List<Line> lines;

    public BrokerLogEnd(Admin admin, String topic, int partitions) {
        this.admin = admin;
        this.lines = IntStream.range(0, partitions)
                .mapToObj(p -> new Line(new TopicPartition(topic, p)))
                .toList();
    }

    @Override
    public CompletableFuture<Long> of(int partition) {
        return lines.get(partition).join();
    }

    private final class Line {
        private final TopicPartition partition;
        private boolean inFlight;
        private @Nullable CompletableFuture<Long> waiting;

        Line(TopicPartition partition) {
            this.partition = partition;
        }

        CompletableFuture<Long> join() {
            CompletableFuture<Long> round;
            synchronized (this) {
                if (inFlight) {
                    waiting = waiting == null ? new CompletableFuture<>() : waiting;
                    return waiting;
                }
                inFlight = true;
                round = new CompletableFuture<>();
            }
            send(round);
            return round;
        }

        private void send(CompletableFuture<Long> round) {
            var unused = admin.listOffsets(
                            Map.of(partition, OffsetSpec.latest()), new ListOffsetsOptions().timeoutMs(TIMEOUT_MILLIS))
                    .partitionResult(partition)
                    .whenComplete((end, failure) -> {
                        sendNext();
                        if (failure == null) {
                            round.complete(end.offset());
                        } else {
                            round.completeExceptionally(new Unavailable("Kafka did not say where the log ends"));
                        }
                    });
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
