package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.wire.Undecodable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class InlineValuesTest {
    private static final Instant TIME = Instant.parse("2026-01-01T00:00:00Z");
    private static final Key KEY = Key.of(Namespace.DEFAULT, "k");

    @Property(seed = "4", tries = 100)
    void howeverAKeysValuesRepeatAndAreBatchedEachIsStoredOnceAndReadBackWhole(@ForAll long seed) throws Undecodable {
        Random random = new Random(seed);
        Tables tables = new MemoryTables();
        Fold fold = new Fold(new Batch(tables), 0, 1, 1 << 20);
        List<Content> written = new ArrayList<>();
        for (int i = 0; i < 30; i++) {
            Content content = Content.inline(("value " + random.nextInt(4) + ";").getBytes(UTF_8));
            Terms terms = Terms.DEFAULT.withMode(random.nextBoolean() ? Mode.REPLACE : Mode.KEEP_FIRST);
            Event event = Event.of(Author.of("w" + random.nextInt(3)), new Insert(KEY, content, terms));
            fold.apply(() -> event, TIME);
            written.add(content);
            if (random.nextInt(4) == 0) {
                fold.commit();
            }
        }
        fold.commit();

        List<Content> read = new ArrayList<>();
        fold.view()
                .freeze()
                .history(
                        KEY.namespace(),
                        KEY.id(),
                        0,
                        row -> read.add(((Insert) row.logged().event().change()).content()));
        assertThat(read).isEqualTo(written);
        Entry.WinnerContent winner =
                fold.view().entry(KEY.namespace(), KEY.id()).winnerContent();
        assertThat(winner.content()).isEqualTo(written.get((int) winner.sequence() - 1));
        StringBuilder stored = new StringBuilder();
        Table.FOLDED.forEach(table ->
                tables.scan(table).forEachRemaining(row -> stored.append(new String(row.value(), ISO_8859_1))));
        assertThat(Pattern.compile("value \\d;").matcher(stored).results().map(found -> found.group()))
                .isNotEmpty()
                .doesNotHaveDuplicates();
    }

    @Test
    void readersSeeNothingOfABatchUntilItIsCommittedAndASelectorCommitsIt() throws Undecodable {
        Fold fold = new Fold(new Batch(new MemoryTables()), 0, 1, 1 << 20);
        fold.apply(() -> Event.of(Author.of("a"), new Insert(KEY, Content.inline(new byte[1]), Terms.DEFAULT)), TIME);
        assertThat(fold.view().entry(KEY.namespace(), KEY.id())).isNull();

        fold.apply(
                () -> Event.of(Author.of("b"), Invalidate.of(KEY.namespace(), Selector.ANY.withWriter("a"), null)),
                TIME);
        assertThat(fold.view().entry(KEY.namespace(), KEY.id()).claims())
                .singleElement()
                .matches(claim -> !claim.stands());
    }
}
