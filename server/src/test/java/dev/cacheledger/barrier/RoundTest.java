package dev.cacheledger.barrier;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.PartitionInfo;
import org.junit.jupiter.api.Test;

class RoundTest {
    private static final List<Integer> THREE = List.of(0, 1, 2);
    private static final Round.Leadership OLD = new Round.Leadership(0, 4, THREE, THREE);
    private static final Round.Leadership NEW = new Round.Leadership(1, 5, THREE, List.of(1, 2));

    @Test
    void theLeadersWordAloneIsNotEnoughAndOneFollowersWithItIs() {
        Round round = answeredByLeader(OLD, 2);
        assertThat(round.result).isNotDone();
        round.heard(2, OLD);
        assertThat(round.result).isCompletedWithValue(9L);
    }

    @Test
    void aReplicaThatKnowsOfANewLeaderEndsIt() {
        Round round = answeredByLeader(OLD, 2);
        round.heard(1, NEW);
        round.heard(2, OLD);
        assertThat(round.result).isCompletedExceptionally();
    }

    @Test
    void aLeaderThatIsAloneIsBelievedOnlyIfNoOtherReplicaCouldHaveReplacedIt() {
        assertThat(believedAlone(List.of(0), 1)).isTrue();
        assertThat(believedAlone(THREE, 1)).isFalse();
        assertThat(believedAlone(THREE, 2)).isFalse();
        assertThat(believedAlone(List.of(0), 2))
                .as("Kafka keeps eligible the last replica to leave")
                .isFalse();
    }

    @Test
    void whereOneReplicaCanAcknowledgeAWriteAllAreHeard() {
        Round round = answeredByLeader(OLD, 1);
        round.heard(2, OLD);
        round.heard(1, NEW);
        assertThat(round.result).isCompletedExceptionally();
    }

    @Test
    void onlyTheLeaderSaysWhichReplicasAreInSync() {
        Round.Leadership shrunk = new Round.Leadership(0, 4, THREE, List.of(0, 1));
        Round round = answeredByLeader(shrunk, 2);
        round.heard(2, OLD);
        assertThat(round.leaderSaid()).isEqualTo(shrunk);
    }

    @Test
    void aViewIsOutdatedIfItTrustsABrokerThatHasBeenDropped() {
        assertThat(NEW.outdates(view(0, 1, 2))).as("as the leader").isTrue();
        assertThat(NEW.outdates(view(1, 0, 1, 2))).as("as a follower").isTrue();
        assertThat(NEW.outdates(view(1, 2, 1))).isFalse();
        assertThat(NEW.outdates(view(1, 1))).as("a follower has caught up").isFalse();
        assertThat(NEW.outdates(view(null, 1))).as("the client is asking").isFalse();
    }

    private static PartitionInfo view(Integer leader, int... inSync) {
        Node[] replicas = IntStream.of(inSync).mapToObj(RoundTest::broker).toArray(Node[]::new);
        return new PartitionInfo("events", 0, leader == null ? null : broker(leader), replicas, replicas);
    }

    private static Node broker(int id) {
        return new Node(id, "localhost", 9092 + id);
    }

    private static Round answeredByLeader(Round.Leadership known, int minInSync) {
        Round round = new Round(OLD, minInSync, 3);
        round.ended(9L);
        round.heard(0, known);
        return round;
    }

    private static boolean believedAlone(List<Integer> inSync, int minInSync) {
        Round round = answeredByLeader(new Round.Leadership(0, 4, THREE, inSync), minInSync);
        round.heard(1, null);
        assertThat(round.result).isNotDone();
        round.heard(2, null);
        assertThat(round.result).isDone();
        return !round.result.isCompletedExceptionally();
    }
}
