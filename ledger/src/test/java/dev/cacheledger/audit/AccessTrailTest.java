package dev.cacheledger.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Labels;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.LookupResult;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Lookup;
import dev.cacheledger.rules.ReadCriteria;
import dev.cacheledger.wire.SchemaIds;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.WireFormat;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AccessTrailTest {
    private final Key key = Key.of(Namespace.DEFAULT, "k");
    private final LookupRequest request = LookupRequest.of(
            key.namespace(), key.id(), Author.of("a"), "native", ReadCriteria.plain(null, Instant.now()));
    private final LookupResult miss = new LookupResult.NotServed(new Lookup(key.id(), request.criteria()).visit(null));
    private final AtomicLong dropped = new AtomicLong();

    @Test
    void equalDecisionsAreCountedAndWhatDoesNotFitIsDroppedAndCounted() {
        List<Access> sent = new ArrayList<>();
        AccessTrail trail =
                new AccessTrail(access -> CompletableFuture.completedFuture(sent.add(access)), dropped::addAndGet);
        IntStream.range(0, 200_007).forEach(unused -> trail.lookedUp(request, miss));
        trail.flush();
        assertThat(sent)
                .flatExtracting(Access::tallies)
                .extracting(Access.Tally::count)
                .containsExactly(200_000L);
        assertThat(dropped).hasValue(7);
        assertThat(sent).extracting(Access::dropped).containsOnlyOnce(7L);
    }

    @Test
    void aLookupDoesNotWaitForASinkThatIsStuckAndWhatFailsIsCounted() {
        CompletableFuture<Boolean> reached = new CompletableFuture<>();
        CompletableFuture<Boolean> stuck = new CompletableFuture<>();
        AccessTrail trail = new AccessTrail(access -> reached.complete(true) ? stuck : null, dropped::addAndGet);
        trail.lookedUp(request, miss);
        CompletableFuture<Void> flushing = CompletableFuture.runAsync(trail::flush);
        reached.join();
        trail.lookedUp(request, miss);
        stuck.completeExceptionally(new IOException("down"));
        flushing.join();
        assertThat(dropped).hasValue(1);
    }

    @Test
    void whatCouldNotBeSentIsReportedOnceTheSinkWorks() {
        List<Access> sent = new ArrayList<>();
        AtomicBoolean down = new AtomicBoolean(true);
        AccessTrail trail = new AccessTrail(
                access -> down.get()
                        ? CompletableFuture.failedFuture(new IOException("down"))
                        : CompletableFuture.completedFuture(sent.add(access)),
                dropped::addAndGet);
        trail.lookedUp(request, miss);
        assertThat(List.of(trail.flush(), trail.flush())).containsOnly(false);
        down.set(false);
        assertThat(trail.flush()).isTrue();
        assertThat(sent).extracting(Access::dropped).containsExactly(1L);
        assertThat(dropped).hasValue(1);
    }

    @Test
    void aRecordFitsKafkasDefaultLimitWithEveryNameAtItsLongest() {
        UnsentAccesses unsent = new UnsentAccesses(key.namespace());
        Instant now = Instant.now();
        for (int i = 0; i < 2000; i++) {
            Decision.Served served =
                    new Decision.Served(key.id(), Digest.of(new byte[0]), 1, longest(-(i / 12) - 1), now, true, null);
            KeyId id = Key.of(key.namespace(), "k" + i).id();
            unsent.add(new Access.Tally(
                    new Decision(longest(i / 12), "é".repeat(64), id, "hit", served, null, null), 1, now, now));
        }
        WireFormat<Access> wire = new WireFormat<>(Subject.ACCESS, "t", SchemaIds.BUILT_IN);
        assertThat(unsent.records())
                .allMatch(record -> wire.encode(record).length < 1_000_000)
                .flatExtracting(Access::tallies)
                .hasSize(2000);
    }

    private static Author longest(int number) {
        String name = "%0256d".formatted(number);
        Map<String, String> labels = IntStream.range(0, Limits.LABELS)
                .boxed()
                .collect(Collectors.toMap("%0128d"::formatted, unused -> name));
        return new Author(name, name, null, new Labels(labels, labels.keySet()));
    }
}
