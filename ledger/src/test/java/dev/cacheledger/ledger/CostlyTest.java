package dev.cacheledger.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

class CostlyTest {
    @Test
    void onceThereIsAFigureNobodyWaitsForTheNextCountOrStartsAnother() {
        AtomicInteger counts = new AtomicInteger();
        CompletableFuture<Integer> second = new CompletableFuture<>();
        Costly<Integer> size = new Costly<>(() -> counts.incrementAndGet() == 1 ? 7 : second.join());
        assertThat(size.recent().join()).isEqualTo(7);

        Awaitility.await().until(() -> size.recent().join() == 7 && counts.get() == 2);
        assertThat(size.recent().join()).isEqualTo(7);
        assertThat(counts).hasValue(2);
        second.complete(8);
        assertThat(size.get().join()).isEqualTo(8);
    }
}
