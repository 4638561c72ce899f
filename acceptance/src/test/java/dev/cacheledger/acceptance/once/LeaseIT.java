package dev.cacheledger.acceptance.once;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Parallel;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.EventView;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Outcome;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LeaseIT extends NodeTest {
    private static final LeaseOptions PATIENT = LeaseOptions.DEFAULT.withWait(Duration.ofSeconds(50));

    private final Key key = client.key("k");

    @Test
    void oneCallerIsGrantedAndTheRestAreWokenWhenTheValueLands() throws Exception {
        List<Outcome> outcomes = Parallel.run(20, i -> {
            try (Turn turn = as("w" + i).lease(key, PATIENT)) {
                if (turn.outcome() == Outcome.GRANTED) {
                    awaitWaiters(19);
                    as("w" + i).put(key, utf8("x"), PutOptions.DEFAULT.withLease(turn.token()));
                }
                assertThat(read(key)).isEqualTo("x");
                return turn.outcome();
            }
        });
        assertThat(outcomes)
                .containsOnlyOnce(Outcome.GRANTED)
                .filteredOn(Outcome.PRESENT::equals)
                .hasSize(19);
    }

    @Test
    void aThousandWaitersCostNoThreadsAndAReleaseGrantsJustOne() throws IOException {
        String body = "{\"parts\":{\"key\":\"k\"},\"wait\":\"60s\",\"ttl\":\"60s\"}";
        Turn first = client.lease(key, LeaseOptions.DEFAULT);
        int threads = ManagementFactory.getThreadMXBean().getThreadCount();
        List<Socket> waiters = new ArrayList<>();
        for (int i = 0; i < 1000; i++) {
            waiters.add(http.raw("POST " + api + "/leases HTTP/1.1\nHost: 127.0.0.1\nContent-Length: " + body.length()
                    + "\n\n" + body));
        }
        awaitWaiters(1000);
        assertThat(ManagementFactory.getThreadMXBean().getThreadCount()).isLessThan(threads + 10);

        first.close();
        awaitWaiters(999);
        assertThat(client.history(key)
                        .filter(event -> event.action().equals("acquire"))
                        .map(EventView::outcome))
                .hasSize(1002)
                .filteredOn(Outcome.GRANTED::equals)
                .hasSize(2);
        for (Socket waiter : waiters) {
            waiter.close();
        }
        awaitWaiters(0);
    }

    @Test
    void aWaiterTakesOverAnExpiredLeaseAndTheLateHolderIsFenced() {
        long late = lease("'ttl':'300ms'").json().get("lease").asLong();
        try (Turn successor = as("successor").lease(key, PATIENT)) {
            assertThat(successor.token()).isGreaterThan(late);
            assertThat(lease("'lease':" + late).at("/outcome")).isEqualTo("held");
            Http.Answer refused = http.put(api + "/value?part.key=k&lease=" + late, "late");
            assertThat(List.of(refused.status(), refused.at("/outcome"))).isEqualTo(List.of(409, "fenced"));
        }
        assertThat(read(key)).isEqualTo("absent");
    }

    @Test
    void aHolderThatRenewsOutlastsItsTtl() {
        try (Turn holder = client.lease(key, LeaseOptions.DEFAULT.withTtl(Duration.ofMillis(1500)));
                Turn other = as("other").lease(key, LeaseOptions.DEFAULT.withWait(Duration.ofMillis(2500)))) {
            assertThat(List.of(holder.outcome(), other.outcome(), other.holder()))
                    .containsExactly(Outcome.GRANTED, Outcome.HELD, "tester");
        }
    }

    @Test
    void anExpiredLeaseThatNobodyTookStillLands() {
        Http.Answer granted = lease("'ttl':'1ms'");
        after(Instant.parse(granted.at("/expiresAt")));
        assertThat(http.put(api + "/value?part.key=k&lease=" + granted.at("/lease"), "x")
                        .at("/outcome"))
                .isEqualTo("stored");
    }

    @ParameterizedTest
    @CsvSource({
        "id, FENCED",
        "part, FENCED",
        "all, FENCED",
        "holder, FENCED",
        "other-part, STORED",
        "other-writer, STORED"
    })
    void workBegunBeforeAnInvalidationOfItsKeyNeverLands(String selector, Outcome expected) {
        try (Turn turn = client.lease(key, LeaseOptions.DEFAULT)) {
            client.invalidate(
                    switch (selector) {
                        case "id" -> Invalidation.of(key);
                        case "all" -> Invalidation.all();
                        case "holder", "other-writer" ->
                            Invalidation.of(Selector.ANY.withWriter(selector.equals("holder") ? "tester" : "x"));
                        default ->
                            Invalidation.of(Selector.ANY.withParts(Map.of("key", selector.equals("part") ? "k" : "x")));
                    });
            assertThat(client.put(key, utf8("x"), PutOptions.DEFAULT.withLease(turn.token()))
                            .outcome())
                    .isEqualTo(expected);
        }
    }

    @Test
    void aValueIsPresentOnlyIfTheCallerCouldReadIt() {
        client.put(key, Scratch.bytes(1, 9000), PutOptions.DEFAULT.withAttributes(Map.of("arch", "x86")));
        assertThat(lease("'attributes':{'arch':'x86'}").at("/outcome")).isEqualTo("present");
        assertThat(lease("'attributes':{'arch':'arm'}").at("/outcome")).isEqualTo("granted");
        Scratch.delete(node.data.resolve("blobs").resolve(ns));
        assertThat(lease("'attributes':{'arch':'x86'}").at("/outcome")).isEqualTo("granted");
    }

    @Test
    void aBulkLookupCanCarryTheSmallValues() {
        client.put(key, utf8("x"));
        client.put(client.key("large"), Scratch.bytes(1, 100_000));
        assertThat(client.entries(
                        List.of(key, client.key("large"), client.key("absent")), ReadOptions.DEFAULT.withValues(true)))
                .extracting(EntryView::value)
                .containsExactly(Bytes.of(utf8("x")), null, null);
    }

    private Http.Answer lease(String fields) {
        return http.post(api + "/leases", "{'parts':{'key':'k'}," + fields + "}");
    }

    private void awaitWaiters(int count) {
        Awaitility.await()
                .pollInSameThread()
                .atMost(Duration.ofSeconds(45))
                .until(() -> http.metric("cacheledger_lease_waiters") == count);
    }
}
