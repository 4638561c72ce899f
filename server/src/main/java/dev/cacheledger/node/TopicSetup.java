package dev.cacheledger.node;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.Limits;
import dev.cacheledger.snapshot.Snapshots;
import dev.cacheledger.wire.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.InvalidMetadataException;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the ledger's topics, and refuses ones whose settings would break its guarantees. */
final class TopicSetup {
    static final String STRANDED = "which strands keys; import an export into a new ledger with another topicPrefix";

    private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);
    private static final int DESCRIBE_ATTEMPTS = 100;
    private static final long DEAD_LETTERS_BYTES = 8L << 20;
    private static final long LEAST_FILE_BYTES = 1L << 20;
    private static final long LARGEST_FILE_BYTES = 64L << 20;

    /** A setting that the log must have, and what goes wrong without it. */
    private record Demand(String setting, String value, String otherwise) {}

    private static final List<Demand> DEMANDS = List.of(
            new Demand("retention.ms", "-1", "old events would be deleted"),
            new Demand("retention.bytes", "-1", "old events would be deleted"),
            new Demand("cleanup.policy", "delete", "compaction would keep only each key's last event"),
            new Demand("message.timestamp.type", "LogAppendTime", "writers would choose their events' times"),
            new Demand(TopicCreator.UNCLEAN_ELECTION, "false", "acknowledged events could be lost"));

    private final Admin admin;
    private final Topics topics;
    private final TopicCreator creator;

    TopicSetup(Admin admin, Topics topics, @Nullable Integer replicas) {
        this.admin = admin;
        this.topics = topics;
        this.creator = new TopicCreator(admin, replicas);
    }

    /** Returns the number of partitions. */
    int prepare(@Nullable Integer asked, int byDefault, Duration trailRetention) {
        Map<String, String> config = new HashMap<>();
        DEMANDS.forEach(demand -> config.put(demand.setting, demand.value));
        config.put("max.message.bytes", String.valueOf(Limits.RECORD_BYTES));
        Set<String> existing = await(admin.listTopics().names());
        create(existing, topics.events(), requireNonNullElse(asked, byDefault), config);
        create(existing, topics.deadLetters(), 1, Map.of());
        TopicDescription events = describe(topics.events());
        int partitions = events.partitions().size();
        if (asked != null && asked != partitions) {
            throw new CannotStart("the ledger has " + partitions + " partitions, not " + asked
                    + "; leave out --partitions, or export it and import into a new ledger");
        }
        String retention = String.valueOf(trailRetention.toMillis());
        create(existing, topics.access(), partitions, Map.of("retention.ms", retention, "cleanup.policy", "delete"));
        checkUnchanged(topics.access(), partitions);
        set(topics.access(), Map.of("retention.ms", retention));
        checkSettings();
        return partitions;
    }

    /** Gives sizes to the topics that no snapshot bounds. Kafka deletes whole files, so those must be small beside them. */
    void bound(NodeSettings settings, int partitions, boolean embedded) {
        settings.trailBytes().ifPresent(bytes -> set(topics.access(), sized(bytes / 3 / partitions)));
        if (settings.forgets()) {
            set(topics.deadLetters(), sized(DEAD_LETTERS_BYTES));
        }
        if (embedded && settings.maxDisk() != null) {
            // Release 0.1 made these with files of 100 MiB.
            Stream.of("__consumer_offsets", "__transaction_state")
                    .filter(this::existsInternally)
                    .forEach(topic -> set(topic, Map.of("segment.bytes", String.valueOf(4 * LEAST_FILE_BYTES))));
        }
    }

    private static Map<String, String> sized(long bytes) {
        return Map.of(
                "retention.bytes",
                String.valueOf(bytes),
                "segment.bytes",
                String.valueOf(Math.max(LEAST_FILE_BYTES, Math.min(LARGEST_FILE_BYTES, bytes / 4))));
    }

    private boolean existsInternally(String topic) {
        return await(admin.listTopics(new ListTopicsOptions().listInternal(true))
                        .names())
                .contains(topic);
    }

    private void set(String topic, Map<String, String> settings) {
        List<AlterConfigOp> changes = settings.entrySet().stream()
                .filter(wanted -> !wanted.getValue().equals(setting(topic, wanted.getKey())))
                .map(wanted -> new AlterConfigOp(
                        new ConfigEntry(wanted.getKey(), wanted.getValue()), AlterConfigOp.OpType.SET))
                .toList();
        if (!changes.isEmpty()) {
            await(admin.incrementalAlterConfigs(Map.of(new ConfigResource(ConfigResource.Type.TOPIC, topic), changes))
                    .all());
        }
    }

    /** Warns if the log could lose acknowledged events with fewer brokers than {@code wanted}. */
    void checkReplicas(int wanted) {
        int replicas = describe(topics.events()).partitions().stream()
                .mapToInt(partition -> partition.replicas().size())
                .min()
                .orElseThrow();
        if (replicas < wanted) {
            LOG.warn(
                    "The topic {} has {} of the {} replicas that it should have. Add more with kafka-reassign-partitions, or accept this with `replicas: {}`",
                    topics.events(),
                    replicas,
                    wanted,
                    replicas);
        } else if (minInSync(topics.events()) == 1 && replicas >= TopicCreator.DEFAULT_REPLICAS) {
            LOG.warn(
                    "The topic {} has {}=1, so a write can be acknowledged by one broker alone. Set it to {}",
                    topics.events(),
                    TopicCreator.MIN_IN_SYNC,
                    TopicCreator.minInSync(replicas));
        }
    }

    /** One, if the cluster does not say. */
    int minInSync(String topic) {
        return Integer.parseInt(requireNonNullElse(setting(topic, TopicCreator.MIN_IN_SYNC), "1"));
    }

    /** A key's partition follows from their number, so after a change its old events would be in the wrong one. */
    private void checkUnchanged(String companion, int partitions) {
        int original = describe(companion).partitions().size();
        if (original != partitions) {
            throw new CannotStart(
                    "the topic " + topics.events() + " has " + partitions + " partitions and " + companion + " has "
                            + original
                            + ", so one was changed, " + STRANDED);
        }
    }

    void prepareForever(String topic) {
        create(
                await(admin.listTopics().names()),
                topic,
                1,
                Map.of("retention.ms", "-1", "retention.bytes", "-1", "cleanup.policy", "delete"));
    }

    boolean exists(String topic) {
        return await(admin.listTopics().names()).contains(topic);
    }

    private void create(Set<String> existing, String topic, int partitions, Map<String, String> settings) {
        if (!existing.contains(topic)) {
            creator.create(topic, partitions, settings);
        }
    }

    TopicDescription describe(String topic) {
        return requireNonNull(
                awaitRetrying(() -> admin.describeTopics(List.of(topic)).allTopicNames())
                        .get(topic));
    }

    private @Nullable String setting(String topic, String name) {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        ConfigEntry found = requireNonNull(awaitRetrying(
                                () -> admin.describeConfigs(List.of(resource)).all())
                        .get(resource))
                .get(name);
        return found == null ? null : found.value();
    }

    private void checkSettings() {
        for (Demand demand : DEMANDS) {
            String found = setting(topics.events(), demand.setting);
            if (found != null && !demand.value.equals(found)) {
                throw new CannotStart("the topic " + topics.events() + " has " + demand.setting + "=" + found + ", so "
                        + demand.otherwise + "; set " + demand.setting + "=" + demand.value);
            }
        }
    }

    /** Refuses a log whose start is gone, unless a snapshot stands in for that. */
    void checkReplayable(int partitions, Snapshots snapshots) {
        Map<TopicPartition, OffsetSpec> starts = new HashMap<>();
        IntStream.range(0, partitions)
                .forEach(p -> starts.put(new TopicPartition(topics.events(), p), OffsetSpec.earliest()));
        awaitRetrying(() -> admin.listOffsets(starts).all()).forEach((partition, start) -> {
            if (start.offset() > 0
                    && Uncheck.get(() -> snapshots.list(partition.partition(), ""))
                            .isEmpty()) {
                throw new CannotStart("the first " + start.offset() + " records of " + partition
                        + " have been deleted, and " + snapshots.locate(partition.partition())
                        + " has no snapshot, so the ledger cannot be replayed; import an export into a new one");
            }
        });
    }

    /** A new topic takes a moment to reach every broker. */
    private static <T> T awaitRetrying(Supplier<KafkaFuture<T>> call) {
        for (int attempt = 1; ; attempt++) {
            try {
                return await(call.get());
            } catch (CannotStart e) {
                if (attempt == DESCRIBE_ATTEMPTS || !(e.getCause() instanceof InvalidMetadataException)) {
                    throw e;
                }
                Polling.pause();
            }
        }
    }

    static <T> T await(Future<T> future) {
        try {
            return future.get();
        } catch (ExecutionException e) {
            Throwable cause = requireNonNullElse(e.getCause(), e);
            throw new CannotStart(
                    cause instanceof TimeoutException
                            ? "Kafka did not answer; check --bootstrap-servers and the kafka settings"
                            : "Kafka refused: " + cause.getMessage(),
                    cause);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CannotStart("interrupted while waiting for Kafka", e);
        }
    }
}
