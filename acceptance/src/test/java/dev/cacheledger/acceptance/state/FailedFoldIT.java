package dev.cacheledger.acceptance.state;

import static dev.cacheledger.acceptance.fixture.TestKafka.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.producer.LedgerProducer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.internals.StreamThread;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

/** Kafka Streams starts a new thread before the one that failed has closed its partitions. */
class FailedFoldIT {
    private static final Key KEY = Key.of(Namespace.DEFAULT, "k");

    @Test
    void theStateOfAFailedThreadIsNotServedOnceTheGroupHasMovedOn() throws Exception {
        try (TestNode node = new TestNode("", "--partitions", "1").start();
                LedgerProducer direct = node.producer("direct");
                Admin admin = TestKafka.admin()) {
            String group = node.topics.eventsGroup();
            Callable<Integer> lookup =
                    () -> node.http().get("/v1/ns/default/value?part.key=k").status();
            node.client("default", "a").put(KEY, new byte[1]);
            assertThat(lookup.call()).isEqualTo(200);

            try (Hold failed = new Hold("dev.cacheledger.streams.FoldApplication", "The fold failed", group);
                    Hold closing = new Hold(StreamThread.class.getName(), "Shutting down", group)) {
                // This fails a poll, as a deposed broker does, so every record that was fetched has been folded.
                Thread.getAllStackTraces().keySet().stream()
                        .filter(thread -> thread instanceof StreamThread
                                && thread.getName().startsWith(group))
                        .forEach(Thread::interrupt);
                failed.awaitReached();
                direct.invalidate(KEY.namespace(), Selector.ANY.withId(KEY.id()), null)
                        .join();
                commitTheEnd(admin, group, new TopicPartition(node.topics.events(), 0));
                failed.close();

                closing.awaitReached();
                Awaitility.await("the new thread to join")
                        .until(() ->
                                await(admin.describeConsumerGroups(List.of(group))
                                                .all())
                                        .get(group)
                                        .members()
                                        .stream()
                                        .anyMatch(member -> !member.assignment()
                                                .topicPartitions()
                                                .isEmpty()));
                assertThat(List.of(lookup.call(), lookup.call())).containsOnly(503);
            }
            Awaitility.await().until(lookup, status -> status != 503);
            assertThat(lookup.call()).isEqualTo(404);
        }
    }

    /** Leaves the group as another node would that had owned the partition for a while. */
    private static void commitTheEnd(Admin admin, String group, TopicPartition partition) {
        long end = await(admin.listOffsets(Map.of(partition, OffsetSpec.latest()))
                        .partitionResult(partition))
                .offset();
        await(admin.removeMembersFromConsumerGroup(group, new RemoveMembersFromConsumerGroupOptions())
                .all());
        await(admin.alterConsumerGroupOffsets(group, Map.of(partition, new OffsetAndMetadata(end)))
                .all());
    }

    /** Stops a group's thread where it logs some words, until this is closed. */
    private static final class Hold implements AutoCloseable {
        private final CompletableFuture<Void> reached = new CompletableFuture<>();
        private final CompletableFuture<Void> released = new CompletableFuture<>();
        private final Logger logger;

        Hold(String loggerName, String words, String group) {
            logger = Logger.getLogger(loggerName);
            logger.setLevel(Level.INFO);
            logger.setFilter(record -> {
                if (Thread.currentThread().getName().startsWith(group)
                        && record.getMessage().contains(words)) {
                    Thread.interrupted();
                    reached.complete(null);
                    released.join();
                }
                return false;
            });
        }

        void awaitReached() {
            Awaitility.await().until(reached::isDone);
        }

        @Override
        public void close() {
            logger.setFilter(null);
            logger.setLevel(null);
            released.complete(null);
        }
    }
}
