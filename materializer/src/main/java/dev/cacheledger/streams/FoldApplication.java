package dev.cacheledger.streams;

import dev.cacheledger.replay.LogLost;
import dev.cacheledger.wire.NewerSchema;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberToRemove;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.MissingSourceTopicException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.errors.TaskAssignmentException;
import org.apache.kafka.streams.processor.internals.DefaultKafkaClientSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The Kafka Streams application that folds one topic, on a thread of its own. */
final class FoldApplication {
    private static final Logger LOG = LoggerFactory.getLogger(FoldApplication.class);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(20);

    /** Keeps a failure that lasts, such as a full disk, from taking a processor. */
    private static final Duration RESTART_PAUSE = Duration.ofMillis(500);

    final GroupOwnership ownership;

    private final FoldedTopic<?> topic;
    private final Materializer.Settings settings;
    private final Materializer.Observer observer;
    private final KafkaStreams streams;
    private final String group;

    /** With {@code standbysAnswer}, standbys keep up with the log's end. */
    <V> FoldApplication(
            FoldedTopic<V> topic,
            Materializer.Settings settings,
            Materializer.Observer observer,
            boolean standbysAnswer) {
        this.topic = topic;
        this.settings = settings;
        this.observer = observer;
        this.group = topic.log().application();
        ByteArrayDeserializer bytes = new ByteArrayDeserializer();
        Topology topology = new Topology()
                .addReadOnlyStateStore(
                        new LogStoreBuilder<>(topic),
                        "log",
                        bytes,
                        bytes,
                        topic.log().topic(),
                        "fold",
                        () -> new FoldProcessor<>(topic));
        this.streams =
                new KafkaStreams(topology, new StreamsConfig(config(settings, topic.log())), clients(standbysAnswer));
        this.ownership = new GroupOwnership(streams, topic, settings.address());
        streams.setUncaughtExceptionHandler(this::onFailure);
    }

    void start() {
        streams.start();
    }

    /** Commits, and leaves the group, so that other nodes take over now rather than when this one's session ends. */
    void stop() {
        ownership.refresh();
        streams.close(CloseOptions.timeout(CLOSE_TIMEOUT)
                .withGroupMembershipOperation(
                        settings.sharedKafka()
                                ? CloseOptions.GroupMembershipOperation.LEAVE_GROUP
                                : CloseOptions.GroupMembershipOperation.REMAIN_IN_GROUP));
    }

    private static Map<String, Object> config(Materializer.Settings settings, Log log) {
        Map<String, Object> config = new HashMap<>();

        config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 1000);
        config.put(StreamsConfig.ENABLE_METRICS_PUSH_CONFIG, false);
        if (settings.address() != null) {
            // A standby can start only once the dead node's session has timed out.
            config.put(StreamsConfig.APPLICATION_SERVER_CONFIG, settings.address());
            config.put(StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, 1);
            config.put(StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, 60_000);
            config.put(StreamsConfig.mainConsumerPrefix("session.timeout.ms"), 6000);
            config.put(StreamsConfig.mainConsumerPrefix("heartbeat.interval.ms"), 500);
            config.put(StreamsConfig.mainConsumerPrefix("max.poll.interval.ms"), 30_000);
            // A poll waits this long for a deposed coordinator, and LeaderWatch runs only between polls.
            config.put(StreamsConfig.mainConsumerPrefix("default.api.timeout.ms"), 6000);
        }
        config.putAll(settings.source().kafka());
        config.put(StreamsConfig.mainConsumerPrefix("isolation.level"), "read_committed");
        config.put(StreamsConfig.restoreConsumerPrefix("isolation.level"), "read_committed");
        config.put(StreamsConfig.APPLICATION_ID_CONFIG, log.application());
        config.put(StreamsConfig.STATE_DIR_CONFIG, settings.stateFolder().toString());
        // Two threads would fence each other, since both would be the same static member.
        config.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, 1);
        // It is the store's checkpoint that makes this exactly once.
        config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.AT_LEAST_ONCE);
        return config;
    }

    /** A static member that rejoins causes no rebalance, so the others would never hear of a new address. */
    private static String member(Materializer.Settings settings) {
        return settings.nodeId() + "-" + Integer.toHexString(Objects.hashCode(settings.address()));
    }

    private KafkaClientSupplier clients(boolean standbysAnswer) {
        return new DefaultKafkaClientSupplier() {
            /** Kafka Streams would add the thread's number to the name, and a new thread would wait out the old one's session. */
            @Override
            public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
                Map<String, Object> named = new HashMap<>(config);
                named.put("group.instance.id", member(settings));
                named.put("auto.offset.reset", "none");
                Path probe = settings.stateFolder().resolve(topic.log().application() + ".probe");
                return new OwnerConsumer(
                        named,
                        topic,
                        settings.address() == null ? () -> true : new DiskProbe(probe, () -> leaveGroup()));
            }

            @Override
            public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
                return new RestoreConsumer(config, topic, standbysAnswer);
            }
        };
    }

    /** Anything but a record from the future, a lost log or a broken JVM may pass: the fold goes on from its checkpoint. */
    private StreamThreadExceptionResponse onFailure(Throwable failure) {
        // The next thread starts before this one closes its tasks. Its consumer's position says nothing of their views.
        topic.replicas().forEach(Replica::close);
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof NewerSchema || cause instanceof LogLost || cause instanceof Error) {
                observer.stopped(cause instanceof Error ? cause.toString() : String.valueOf(cause.getMessage()));
                return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
            } else if (cause instanceof MissingSourceTopicException || cause instanceof TaskAssignmentException) {
                leaveGroup();
            }
        }
        LOG.warn("The fold failed and will go on from its checkpoint", failure);
        LockSupport.parkNanos(RESTART_PAUSE.toNanos());
        return StreamThreadExceptionResponse.REPLACE_THREAD;
    }

    /** The group keeps a static member's assignment, even a failed one, and hands it back each time that it rejoins. */
    private void leaveGroup() {
        try (Admin admin = Admin.create(settings.source().kafka())) {
            admin.removeMembersFromConsumerGroup(
                            group,
                            new RemoveMembersFromConsumerGroupOptions(List.of(new MemberToRemove(member(settings)))))
                    .all()
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
        } catch (CompletionException | KafkaException e) {
            LOG.info("Could not leave the group", e);
        }
    }
}
