package dev.cacheledger.streams;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ReplicaTest {
    private static final Duration LONG = Duration.ofHours(1);

    private final Replica<String> replica = new Replica<>(0);

    @Test
    void aStandbyGivesItsViewOnlyThroughWhatItHasFolded() {
        replica.followed("view", 5);
        assertThat(replica.await(5, LONG)).isCompletedWithValue("view");
        assertThat(replica.await(6, LONG))
                .failsWithin(Duration.ofMinutes(1))
                .withThrowableThat()
                .withMessageContaining("catching up");
    }

    @Test
    void aStandbyThatIsFarBehindDeclinesAtOnceWhereAnOwnerWaits() {
        replica.followed("view", 0);
        assertThat(replica.await(10_000, LONG)).isCompletedExceptionally();

        replica.own("view", 0);
        CompletableFuture<String> waiting = replica.await(10_000, LONG);
        assertThat(waiting).isNotDone();
        replica.folded(10_000);
        assertThat(waiting).isCompletedWithValue("view");
    }

    @Test
    void aStandbyDoesNotStartTheOwnersConsumer() {
        replica.followed("view", 5);
        assertThat(replica.takeStart()).isEmpty();
        replica.own("view", 5);
        assertThat(replica.takeStart()).hasValue(5);
    }

    @Test
    void aNewOwnerDoesTheDutiesThatTheLastMayNotHaveDone() {
        List<Integer> done = new ArrayList<>();
        List.of(1, 2, 3).forEach(offset -> replica.lead.add(offset, 10, () -> done.add(offset)));
        replica.lead.dropThrough(1);
        replica.own("view", 4);
        assertThat(done).containsExactly(2, 3);
        assertThat(replica.lead.bytes()).isZero();
    }

    @Test
    void aLeadNeverHoldsBackAConsumerThatHasGoneBackToRestore() {
        assertThat(replica.lead.growsFrom(9)).isFalse();
        replica.lead.add(8, 10, () -> {});
        assertThat(replica.lead.growsFrom(8)).isFalse();
        assertThat(replica.lead.growsFrom(9)).isTrue();
    }

    @Test
    void aClosedStoreIsNotServed() {
        replica.followed("view", 5);
        replica.detach();
        assertThat(replica.serves("view")).isFalse();
        assertThat(replica.await(5, LONG)).isNotDone();
    }
}
