package dev.cacheledger.blob;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ThrottleTest {

    @Test
    void whatIsPastTheBurstWaitsItsTurnUntilThereIsARate() {
        Throttle throttle = new Throttle(0, 100, Duration.ofMinutes(1), "full");
        assertThat(throttle.admit(150)).isCompleted();
        List<Integer> order = new CopyOnWriteArrayList<>();
        List<CompletableFuture<Void>> waiting = IntStream.range(0, 3)
                .mapToObj(i -> throttle.admit(10).thenAccept(admitted -> order.add(i)))
                .toList();
        assertThat(order).isEmpty();

        throttle.setRate(1000, 100);
        waiting.forEach(CompletableFuture::join);
        assertThat(order).containsExactly(0, 1, 2);
    }

    @Test
    void aWaitThatRunsOutIsRefusedAndSoIsTheNextAtOnce() {
        Throttle throttle = new Throttle(0, 0, Duration.ofMillis(50), "full");
        assertThatThrownBy(throttle.admit(1)::join)
                .cause()
                .isInstanceOf(NoRoom.class)
                .hasMessage("full");
        assertThat(throttle.admit(1)).isCompletedExceptionally();
    }
}
