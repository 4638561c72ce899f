package dev.cacheledger.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.EventView;
import dev.cacheledger.api.Written;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.ledger.EventIdReused;
import dev.cacheledger.ledger.LedgerTest;
import dev.cacheledger.ledger.LocalLedger;
import dev.cacheledger.ledger.LookupResult;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.query.Unavailable;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ValuesTest extends LedgerTest {
    private static final Key KEY = Key.of(LocalLedger.NS, "k");

    @Test
    void aWinnerThatLostItsBlobIsEvictedAndTheRunnerUpIsServed() throws IOException {
        Digest lost = put(alice, "x".repeat(10_000)).digest();
        assertThat(put(bob, "small").outcome()).isEqualTo(Outcome.CONFLICT);
        local.store.delete(new BlobKey(LocalLedger.NS, null, lost));

        assertThat(get()).isEqualTo("small");
        assertThat(local.observed).as("one decision, however many tries").hasSize(1);
        assertThat(local.await(() -> new EntryQueries(local.ledger).history(bob, KEY, 0, 10))
                        .events())
                .extracting(EventView::type)
                .containsExactly("insert", "insert", "evict");
    }

    @Test
    void anEventIdIsForOneRequest() {
        Permit.Write once = new Permit.Write(alice.caller(), LocalLedger.NS, "once");
        assertThat(Stream.of("x", "x").map(value -> put(once, value).outcome())).containsOnly(Outcome.STORED);
        assertThatThrownBy(() -> put(once, "y")).isInstanceOf(EventIdReused.class);
        assertThat(get()).isEqualTo("x");
    }

    @Test
    void aValuePastTheLimitIsRefusedAndLeavesNothing() {
        assertThatThrownBy(() -> put(alice, "x".repeat(2 << 20)))
                .hasMessageContaining("larger than the limit of 1.0 MiB");
        assertThat(get()).isEqualTo("miss");
    }

    @Test
    void theNativeApiDeclinesWhileTheNodeIsNotReady() {
        local.ready = false;
        assertThatThrownBy(this::get).isInstanceOf(Unavailable.class);
    }

    private Written put(Permit.Write permit, String value) {
        return local.await(() -> new Values(local.ledger).put(permit, KEY, terms -> terms, local.body(value)));
    }

    private String get() {
        return local.read(
                () -> new Values(local.ledger).get(bob, KEY, LookupOptions.NONE).map(LookupResult::served));
    }
}
