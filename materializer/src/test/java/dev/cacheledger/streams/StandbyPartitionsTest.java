package dev.cacheledger.streams;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.Position;
import dev.cacheledger.query.Query;
import dev.cacheledger.query.Unavailable;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class StandbyPartitionsTest {
    private final Answering standby = new Answering("standby");
    private Instant now = Instant.EPOCH;

    private final Partitions partitions =
            new StandbyPartitions((partition, query) -> partition < 2, standby, new Answering("owner"), () -> now);

    @Test
    void aStandbyIsAskedFirstForThePartitionsThatItHas() {
        assertThat(ask(0)).isEqualTo("standby");
        assertThat(ask(2)).isEqualTo("owner");
    }

    @Test
    void oneThatDeclinesIsPassedOverForAWhileOnThatPartition() {
        standby.answer = failedFuture(new Unavailable("behind"));
        assertThat(ask(0)).isEqualTo("owner");
        standby.answer = completedFuture("standby");
        assertThat(ask(0)).isEqualTo("owner");
        assertThat(ask(1)).isEqualTo("standby");
        now = now.plus(StandbyPartitions.PAUSE);
        assertThat(ask(0)).isEqualTo("standby");
    }

    @Test
    void aQueryThatFailsOfItselfIsNotAskedTwice() {
        standby.answer = failedFuture(new IllegalArgumentException("no such cursor"));
        assertThatThrownBy(() -> ask(0)).hasRootCauseMessage("no such cursor");
    }

    private String ask(int partition) {
        return partitions
                .ask(partition, Position.End.CURRENT, new Query<String>() {})
                .join();
    }

    private static final class Answering implements Partitions {
        CompletableFuture<String> answer;

        Answering(String name) {
            answer = completedFuture(name);
        }

        @Override
        public int count() {
            return 3;
        }

        @Override
        @SuppressWarnings("unchecked")
        public <R> CompletableFuture<R> ask(int partition, Position position, Query<R> query) {
            return (CompletableFuture<R>) answer.thenApply(same -> same);
        }
    }
}
