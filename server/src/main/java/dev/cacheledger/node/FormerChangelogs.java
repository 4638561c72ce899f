package dev.cacheledger.node;

import static dev.cacheledger.node.TopicSetup.await;
import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.GroupNotEmptyException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The consumer group and the changelog topics of release 0.1. They hold nothing that the log and the trail do not. */
final class FormerChangelogs {
    private static final Logger LOG = LoggerFactory.getLogger(FormerChangelogs.class);
    private static final List<String> STORES = List.of(
            "entries", "history", "rules", "index", "receipts", "cursor", "timeline", "past", "trail", "counts");

    private final KafkaConnection kafka;
    private final String group;
    private final Set<String> topics;

    FormerChangelogs(KafkaConnection kafka) {
        this.kafka = kafka;
        this.group = kafka.topics().prefix() + ".state";
        this.topics = ConcurrentHashMap.newKeySet();
        STORES.forEach(store -> topics.add(group + "-" + store + "-changelog"));
        topics.retainAll(await(kafka.admin().listTopics().names()));
    }

    boolean exist() {
        return !topics.isEmpty();
    }

    /**
     * Deletes them once the new state is {@code complete}, and no node of that release is left. The group goes first:
     * Kafka refuses that while it has a member, and with its offsets but no changelogs, such a node would come up empty.
     */
    void deleteIfUnused(BooleanSupplier complete) {
        if (exist() && complete.getAsBoolean() && deleteGroup()) {
            topics.retainAll(await(kafka.admin().listTopics().names()));
            await(kafka.admin().deleteTopics(topics).all());
            topics.clear();
            LOG.info("The upgrade is complete, and the old changelog topics have been deleted");
        }
    }

    private boolean deleteGroup() {
        Admin admin = kafka.admin();
        try {
            // On the embedded broker a stopped node stays a member, and there can be no other.
            if (kafka.broker() != null
                    && !requireNonNull(await(admin.describeConsumerGroups(List.of(group))
                                            .all())
                                    .get(group))
                            .members()
                            .isEmpty()) {
                await(admin.removeMembersFromConsumerGroup(group, new RemoveMembersFromConsumerGroupOptions())
                        .all());
            }
            await(admin.deleteConsumerGroups(List.of(group)).all());
            return true;
        } catch (CannotStart e) {
            if (e.getCause() instanceof GroupNotEmptyException || e.getCause() instanceof GroupIdNotFoundException) {
                return e.getCause() instanceof GroupIdNotFoundException;
            }
            throw e;
        }
    }
}
