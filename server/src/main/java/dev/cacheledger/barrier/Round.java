package dev.cacheledger.barrier;

import dev.cacheledger.query.Unavailable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.PartitionInfo;
import org.jspecify.annotations.Nullable;

/**
 * One asking of where a partition ends. Kafka has no leader lease: a leader that is cut off from the controller goes on
 * answering, while a new one takes writes. But each such write is on {@code min.insync.replicas} brokers that know of
 * the new leader. So an end counts only once too many replicas know of none for that to have happened.
 *
 * <p>Where one replica can acknowledge a write, that is all of them, and one dead broker would stop every read. So it
 * also counts if every replica that the leader holds to be in sync knows of none, since a new leader is chosen from
 * among those. That holds only while there are {@code min.insync.replicas} of them: below that, Kafka keeps others
 * eligible.
 */
final class Round {
    final CompletableFuture<Long> result = new CompletableFuture<>();

    private final Leadership assumed;
    private final int minInSync;
    private final int quorum;
    private final Set<Integer> agreeing = new HashSet<>();
    private @Nullable Leadership leaderSaid;
    private @Nullable Long end;
    private int awaited;

    /** A partition as one broker knows it. The epoch rises with each change of leader. */
    record Leadership(int leader, int epoch, List<Integer> replicas, List<Integer> inSync) {
        /** Whether a client's view has another leader, or trusts a replica that has fallen out of sync. */
        boolean outdates(PartitionInfo view) {
            return (view.leader() != null && view.leader().id() != leader)
                    || Arrays.stream(view.inSyncReplicas()).anyMatch(replica -> !inSync.contains(replica.id()));
        }
    }

    /** {@code asked} replicas will say what they know, besides the leader's giving the end. */
    Round(Leadership assumed, int minInSync, int asked) {
        this.assumed = assumed;
        this.minInSync = minInSync;
        this.quorum = Math.max(1, assumed.replicas.size() - minInSync + 1);
        this.awaited = asked + 1;
    }

    /** Takes the leader's answer, or null for none. */
    void ended(@Nullable Long offset) {
        end = offset;
        if (offset == null) {
            fail();
        }
        decide();
    }

    /** Takes a replica's answer, or null for none. */
    void heard(int broker, @Nullable Leadership known) {
        if (known != null
                && (known.epoch > assumed.epoch || (known.epoch == assumed.epoch && known.leader != assumed.leader))) {
            fail();
        } else if (known != null) {
            agreeing.add(broker);
            leaderSaid = broker == assumed.leader ? known : leaderSaid;
        }
        decide();
    }

    @Nullable
    Leadership leaderSaid() {
        return leaderSaid;
    }

    private void decide() {
        awaited--;
        boolean confirmed = leaderSaid != null
                && (agreeing.size() >= quorum
                        || (awaited == 0
                                && leaderSaid.inSync.size() >= minInSync
                                && agreeing.containsAll(leaderSaid.inSync)));
        if (end != null && confirmed) {
            result.complete(end);
        } else if (awaited == 0) {
            fail();
        }
    }

    private void fail() {
        result.completeExceptionally(new Unavailable("Kafka did not say for certain where the log ends"));
    }
}
