package dev.cacheledger.node;

import static dev.cacheledger.node.TopicSetup.await;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jspecify.annotations.Nullable;

/** Creates topics with the replicas that the ledger should have. */
final class TopicCreator {
    static final int DEFAULT_REPLICAS = 3;
    static final String MIN_IN_SYNC = "min.insync.replicas";
    static final String UNCLEAN_ELECTION = "unclean.leader.election.enable";

    /** Some clusters refuse these whatever their value, so they are left out in turn. What is in force is checked later. */
    private static final List<Set<String>> LEFT_OUT =
            List.of(Set.of(), Set.of(UNCLEAN_ELECTION), Set.of(MIN_IN_SYNC), Set.of(MIN_IN_SYNC, UNCLEAN_ELECTION));

    private final Admin admin;
    private final @Nullable Integer replicas;

    /** With null {@code replicas}, a topic gets three, or as many as there are brokers. */
    TopicCreator(Admin admin, @Nullable Integer replicas) {
        this.admin = admin;
        this.replicas = replicas;
    }

    void create(String topic, int partitions, Map<String, String> settings) {
        int brokers = await(admin.describeCluster().nodes()).size();
        int count = requireNonNullElse(replicas, Math.min(DEFAULT_REPLICAS, brokers));
        if (count > brokers) {
            throw new CannotStart("replicas is " + count + ", and Kafka has " + brokers
                    + " of that many brokers running; start the others, or lower replicas");
        }
        CannotStart refused = null;
        for (Set<String> leftOut : LEFT_OUT) {
            Map<String, String> config = new HashMap<>(settings);
            config.put(MIN_IN_SYNC, String.valueOf(minInSync(count)));
            config.keySet().removeAll(leftOut);
            try {
                await(admin.createTopics(List.of(new NewTopic(topic, partitions, (short) count).configs(config)))
                        .all());
                return;
            } catch (CannotStart e) {
                Throwable cause = e.getCause();
                if (cause instanceof TopicExistsException) {
                    return;
                } else if (!(cause instanceof PolicyViolationException
                        || cause instanceof InvalidConfigurationException
                        || cause instanceof InvalidRequestException)) {
                    throw e;
                }
                refused = e;
            }
        }
        throw requireNonNull(refused);
    }

    /** A majority, except that two replicas must go on when one is lost. */
    static int minInSync(int replicas) {
        return replicas < DEFAULT_REPLICAS ? 1 : replicas / 2 + 1;
    }
}
