package dev.cacheledger.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Author;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.LookupResult;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Lookup;
import dev.cacheledger.rules.ReadCriteria;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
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
        IntStream.range(0, 200_007).forEach(unused -> trail.note(request, miss));
        trail.flush();
        assertThat(sent)
                .flatExtracting(Access::tallies)
                .extracting(Access.Tally::count)
                .containsExactly(200_000L);
        assertThat(dropped).hasValue(7);
    }

    @Test
    void aLookupDoesNotWaitForASinkThatIsStuckAndWhatFailsIsCounted() {
        CompletableFuture<Boolean> reached = new CompletableFuture<>();
        CompletableFuture<Boolean> stuck = new CompletableFuture<>();
        AccessTrail trail = new AccessTrail(access -> reached.complete(true) ? stuck : null, dropped::addAndGet);
        trail.note(request, miss);
        CompletableFuture<Void> flushing = CompletableFuture.runAsync(trail::flush);
        reached.join();
        trail.note(request, miss);
        stuck.completeExceptionally(new IOException("down"));
        flushing.join();
        assertThat(dropped).hasValue(1);
    }
}
