package dev.cacheledger.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.wire.Undecodable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KnownIdsTest {
    private static final Namespace NS = new Namespace("builds");

    @Test
    void aFoldThatIsReopenedWritesTheSameWhetherOrNotItHasLearned() throws Undecodable {
        Random random = new Random(1);
        List<Event> events = new ArrayList<>();
        for (int i = 0; i < 600; i++) {
            Key key = Key.of(NS, "k" + random.nextInt(200));
            // An invalidation of an absent key leaves a receipt and no entry, and an event may come twice.
            events.add(
                    switch (random.nextInt(i == 0 ? 2 : 3)) {
                        case 0 -> Event.of(Author.of("a"), Invalidate.of(NS, Selector.ANY.withId(key.id()), null));
                        case 1 ->
                            Event.of(
                                    Author.of("a"),
                                    new Insert(key, Content.inline(new byte[] {(byte) i}), Terms.DEFAULT));
                        default -> events.get(random.nextInt(i));
                    });
        }
        Digest unlearned = fold(events, view -> {});
        assertThat(fold(events, LiveView::learnIds)).isEqualTo(unlearned);
    }

    @Test
    void fewNewIdsAreTakenForKnownOnes() {
        KnownIds known = new KnownIds(100, Cursor.START);
        List<KeyId> ids = IntStream.range(0, 20_000)
                .mapToObj(i -> Key.of(NS, "k" + i).id())
                .toList();
        ids.subList(0, 10_000).forEach(known::add);

        assertThat(ids.subList(0, 10_000)).noneMatch(known::lacks);
        assertThat(ids.subList(10_000, 20_000))
                .filteredOn(id -> !known.lacks(id))
                .hasSizeLessThan(100);
    }

    private static Digest fold(List<Event> events, Consumer<LiveView> opened) throws Undecodable {
        MemoryTables tables = new MemoryTables();
        Fold fold = null;
        for (int i = 0; i < events.size(); i++) {
            if (i < 2 || i % 50 == 0) {
                fold = new Fold(new Batch(tables), 0, 1, 0);
                opened.accept(fold.view());
            }
            Event event = events.get(i);
            fold.apply(() -> event, Instant.EPOCH);
            fold.commit();
        }
        return StateDigest.of(tables, (table, row) -> {});
    }
}
