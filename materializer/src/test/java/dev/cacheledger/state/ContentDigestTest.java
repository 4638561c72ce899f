package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Change;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Sign;
import dev.cacheledger.event.Signature;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.wire.Undecodable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ContentDigestTest {
    private static final Instant TIME = Instant.parse("2026-01-01T00:00:00Z");
    private static final Key KEY = Key.of(Namespace.DEFAULT, "k");
    private static final Key OTHER = Key.of(Namespace.DEFAULT, "other");
    private static final Digest X = Digest.of(utf8("x"));
    private static final List<Event> LOG = List.of(
            event("1", "a", insert(KEY, "x")),
            event("2", "b", insert(KEY, "y")),
            event("3", "lead", new Reviewed(Namespace.DEFAULT, KEY.id(), X, false, null)),
            event(
                    "4",
                    "lead",
                    new Sign(Namespace.DEFAULT, KEY.id(), X, Map.of(), new Signature(null, null, Bytes.of(utf8("s"))))),
            event("5", "a", new Redirect(Key.of(Namespace.DEFAULT, "alias"), KEY)),
            event("6", "c", insert(OTHER, "z")),
            event("7", "ops", Invalidate.of(Namespace.DEFAULT, Selector.ANY.withWriter("c"), null)),
            event("8", "ops", Invalidate.of(Namespace.DEFAULT, Selector.ANY.withWriter("nobody"), null)));

    @Test
    void itIsTheSameForAnyNumberOfPartitionsAndAnyOrderOfUnrelatedKeys() throws Undecodable {
        for (int partitions = 2; partitions < 8; partitions++) {
            assertThat(digest(swapping(4, 5), partitions)).isEqualTo(digest(LOG, 1));
        }
    }

    @Test
    void itChangesWithAnyEventsPresenceActorOrTimeAndWithAValueOrAWinner() throws Undecodable {
        List<Digest> digests = new ArrayList<>(List.of(digest(LOG, 3)));
        for (int i = 0; i < LOG.size(); i++) {
            Event event = LOG.get(i);
            List<Event> shorter = new ArrayList<>(LOG);
            shorter.remove(i);
            digests.add(digest(shorter, 3));
            digests.add(digest(replacing(i, event(event.eventId(), "another", event.change())), 3));
            digests.add(digest(
                    replacing(i, new Event(event.eventId(), event.author(), event.change(), TIME.plusMillis(1))), 3));
        }
        digests.add(digest(replacing(1, event("2", "b", insert(KEY, "changed"))), 3));
        digests.add(digest(swapping(0, 1), 3));
        // The insert now comes after the invalidation, and stands.
        digests.add(digest(swapping(5, 6), 3));
        assertThat(digests).doesNotHaveDuplicates();
    }

    private static Digest digest(List<Event> log, int partitions) throws Undecodable {
        ContentDigest whole = new ContentDigest();
        for (int partition = 0; partition < partitions; partition++) {
            Tables tables = new MemoryTables();
            Fold fold = new Fold(new Batch(tables), partition, partitions, 0);
            for (Event event : log) {
                if (event.change().id() == null || event.change().id().partition(partitions) == partition) {
                    fold.apply(() -> event, TIME);
                }
            }
            fold.commit();
            whole.add(ContentDigest.of(fold.view().freeze(), partition));
        }
        return whole.digest();
    }

    private static List<Event> swapping(int first, int second) {
        List<Event> log = new ArrayList<>(LOG);
        Collections.swap(log, first, second);
        return log;
    }

    private static List<Event> replacing(int index, Event event) {
        List<Event> log = new ArrayList<>(LOG);
        log.set(index, event);
        return log;
    }

    private static Event event(String id, String actor, Change change) {
        return new Event(id, Author.of(actor), change, TIME);
    }

    private static Insert insert(Key key, String value) {
        return new Insert(key, Content.inline(utf8(value)), Terms.DEFAULT);
    }

    private static byte[] utf8(String text) {
        return text.getBytes(UTF_8);
    }
}
