package dev.cacheledger.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Words;
import dev.cacheledger.state.Table;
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
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.InvalidMetadataException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jspecify.annotations.Nullable;

/** Creates the ledger's topics, and refuses ones whose settings would break its guarantees. */
final class TopicSetup {
    private static final int MAX_REPLICAS = 3;
    private static final int DESCRIBE_ATTEMPTS = 100;

    /** A setting that the log must have, and what goes wrong without it. */
    private record Demand(String setting, String value, String otherwise) {}

    private static final List<Demand> DEMANDS = List.of(
            new Demand("retention.ms", "-1", "old events would be deleted"),
            new Demand("retention.bytes", "-1", "old events would be deleted"),
            new Demand("cleanup.policy", "delete", "compaction would keep only each key's last event"),
            new Demand("message.timestamp.type", "LogAppendTime", "writers would choose their events' times"),
            new Demand("unclean.leader.election.enable", "false", "acknowledged events could be lost"));

    private final Admin admin;
    private final Topics topics;
    private final short replicas;

    TopicSetup(Admin admin, Topics topics) {
        this.admin = admin;
        this.topics = topics;
        this.replicas = (short)
                Math.min(MAX_REPLICAS, await(admin.describeCluster().nodes()).size());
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
        if (existing.contains(topics.access())) {
            AlterConfigOp change =
                    new AlterConfigOp(new ConfigEntry("retention.ms", retention), AlterConfigOp.OpType.SET);
            await(admin.incrementalAlterConfigs(
                            Map.of(new ConfigResource(ConfigResource.Type.TOPIC, topics.access()), List.of(change)))
                    .all());
        }
        checkSettings();
        checkNothingWasDeleted(partitions);
        return partitions;
    }

    /** Creates the stores' changelogs, and returns a name that changes whenever they or the log are made anew. */
    String prepareChangelogs(int partitions) {
        Set<String> existing = await(admin.listTopics().names());
        Map<String, String> config = Map.of(
                "cleanup.policy",
                "compact",
                "max.message.bytes",
                String.valueOf(Limits.RECORD_BYTES),
                "message.timestamp.type",
                "CreateTime");
        Stream.of(Table.values())
                .forEach(table -> create(existing, topics.changelog(Words.of(table)), partitions, config));
        String entries = topics.changelog(Words.of(Table.ENTRIES));
        checkUnchanged(entries, partitions);
        return Digest.of((describe(topics.events()).topicId() + " "
                                + describe(entries).topicId())
                        .getBytes(UTF_8))
                .hex()
                .substring(0, 16);
    }

    /** A key's partition follows from their number, so after a change its old events would be in the wrong one. */
    private void checkUnchanged(String companion, int partitions) {
        int original = describe(companion).partitions().size();
        if (original != partitions) {
            throw new CannotStart(
                    "the topic " + topics.events() + " has " + partitions + " partitions and " + companion + " has "
                            + original
                            + ", so one was changed, which strands keys; import an export into a new ledger with another topicPrefix");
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
        if (existing.contains(topic)) {
            return;
        }
        Map<String, String> config = new HashMap<>(settings);
        config.put("min.insync.replicas", replicas == MAX_REPLICAS ? "2" : "1");
        try {
            await(admin.createTopics(List.of(new NewTopic(topic, partitions, replicas).configs(config)))
                    .all());
        } catch (CannotStart e) {
            if (!(e.getCause() instanceof TopicExistsException)) {
                throw e;
            }
        }
    }

    private TopicDescription describe(String topic) {
        return requireNonNull(
                awaitRetrying(() -> admin.describeTopics(List.of(topic)).allTopicNames())
                        .get(topic));
    }

    private void checkSettings() {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topics.events());
        var config = requireNonNull(
                awaitRetrying(() -> admin.describeConfigs(List.of(resource)).all())
                        .get(resource));
        for (Demand demand : DEMANDS) {
            ConfigEntry found = config.get(demand.setting);
            if (found != null && !demand.value.equals(found.value())) {
                throw new CannotStart("the topic " + topics.events() + " has " + demand.setting + "=" + found.value()
                        + ", so " + demand.otherwise + "; set " + demand.setting + "=" + demand.value);
            }
        }
    }

    private void checkNothingWasDeleted(int partitions) {
        Map<TopicPartition, OffsetSpec> starts = new HashMap<>();
        IntStream.range(0, partitions)
                .forEach(p -> starts.put(new TopicPartition(topics.events(), p), OffsetSpec.earliest()));
        awaitRetrying(() -> admin.listOffsets(starts).all()).forEach((partition, start) -> {
            if (start.offset() > 0) {
                throw new CannotStart("the first " + start.offset() + " records of " + partition
                        + " have been deleted, so the ledger cannot be replayed; import an export into a new one");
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
