package dev.cacheledger.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Labels;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.FindReaders;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TrailTest {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    @Test
    void whatIsPastItsRetentionIsForgotten() {
        Batch batch = new Batch(new MemoryTables());
        Trail trail = new Trail(batch, Duration.ofDays(1), Long.MAX_VALUE);
        Decision miss = new Decision(
                Author.of("a"), "nx", Key.of(Namespace.DEFAULT, "k").id(), "absent", null, null, null);
        for (int day = 0; day < 3; day++) {
            Instant time = START.plus(Duration.ofDays(day));
            trail.add(new Access(Namespace.DEFAULT, time, List.of(new Access.Tally(miss, 2, time, time))), day);
        }
        batch.commit();
        trail.expire(START.plus(Duration.ofDays(2)));
        List<Instant> kept = new ArrayList<>();
        Instant end = START.plus(Duration.ofDays(9));
        trail.records(Namespace.DEFAULT, START, end, Selector.ANY, access -> kept.add(access.time()));
        trail.counts(Namespace.DEFAULT, START, end, counts -> kept.add(counts.minute()));
        assertThat(kept).hasSize(4).doesNotContain(START);
    }

    @Property(seed = "16", tries = 20)
    void aSearchFindsWhatAScanWouldAndReadsLittleElse(@ForAll long seed) {
        Random random = new Random(seed);
        MemoryTables tables = new MemoryTables();
        Batch batch = new Batch(tables);
        Trail trail = new Trail(batch, Duration.ofHours(1), Long.MAX_VALUE);
        List<Decision> all = new ArrayList<>();
        for (int offset = 0; offset < 20; offset++) {
            Instant time = START.plusSeconds(60L * offset);
            List<Decision> some = Stream.generate(() -> hit(random)).limit(100).toList();
            Namespace namespace = offset % 5 == 0 ? new Namespace("other") : Namespace.DEFAULT;
            trail.add(
                    new Access(
                            namespace,
                            time,
                            some.stream()
                                    .map(decision -> new Access.Tally(decision, 1, time, time))
                                    .toList()),
                    offset);
            all.addAll(namespace.equals(Namespace.DEFAULT) ? some : List.of());
        }
        batch.commit();
        Decision.Served sought = all.get(random.nextInt(all.size())).served();
        Map<Selector, Predicate<Decision>> searches = Map.of(
                Selector.ANY.withWriter(sought.writer().actor()),
                        decision -> decision.served()
                                .writer()
                                .actor()
                                .equals(sought.writer().actor()),
                Selector.ANY.withRun(sought.writer().run()),
                        decision -> decision.served()
                                .writer()
                                .run()
                                .equals(sought.writer().run()),
                Selector.ANY.withLabels(sought.writer().labels().values()),
                        decision -> decision.served()
                                .writer()
                                .labels()
                                .equals(sought.writer().labels()),
                Selector.ANY.withId(sought.source()),
                        decision -> List.of(decision.id(), decision.served().source())
                                .contains(sought.source()));
        searches.forEach((selector, matches) -> {
            long before = tables.rowsScanned();
            assertThat(new FindReaders(Namespace.DEFAULT, selector, null, START, START.plusSeconds(9999), null, 9999)
                            .answer(trail).stream()
                                    .mapToLong(FindReaders.Reading::count)
                                    .sum())
                    .isEqualTo(all.stream().filter(matches).count());
            assertThat(tables.rowsScanned() - before).isLessThan(all.size() / 10);
        });
    }

    @Test
    void aTrailWithASizeKeepsTheLatestRecordsAndTheCountsOfEarlierOnes() {
        MemoryTables tables = new MemoryTables();
        Batch batch = new Batch(tables);
        Random random = new Random(1);
        for (int offset = 0; offset < 1000; offset++) {
            // The sizes must survive a restart.
            Trail trail = new Trail(batch, Duration.ofDays(1), 100_000);
            Instant time = START.plusSeconds(offset);
            trail.add(
                    new Access(
                            Namespace.DEFAULT,
                            time,
                            Stream.generate(() -> new Access.Tally(hit(random), 1, time, time))
                                    .limit(5)
                                    .toList()),
                    offset);
            batch.commit();
            trail.expire(time);
        }
        Trail trail = new Trail(batch, Duration.ofDays(1), 100_000);
        AtomicLong bytes = new AtomicLong();
        tables.scan(Table.TRAIL).forEachRemaining(row -> bytes.addAndGet(row.value().length));
        assertThat(bytes.get()).isBetween(40_000L, 90_000L);
        assertThat(trail.start().orElseThrow()).isBetween(START.plusSeconds(800), START.plusSeconds(990));
        assertThat(trail.cutAt(START)).isEqualTo(trail.start());
        AtomicLong hits = new AtomicLong();
        trail.counts(
                Namespace.DEFAULT,
                START.plusSeconds(600),
                START.plusSeconds(999),
                counts -> hits.addAndGet(counts.results().get("hit")));
        assertThat(hits).hasValue(400 * 5);
    }

    /** One in ten came through a redirect. */
    private static Decision hit(Random random) {
        KeyId source = Key.of(Namespace.DEFAULT, "k" + random.nextInt(200)).id();
        return new Decision(
                new Author("reader", "job", null),
                "nx",
                random.nextInt(10) == 0
                        ? Key.of(Namespace.DEFAULT, "k" + random.nextInt(200)).id()
                        : source,
                "hit",
                new Decision.Served(
                        source,
                        Digest.of(source.bytes()),
                        1,
                        new Author(
                                "w" + random.nextInt(30),
                                "run" + random.nextInt(30),
                                null,
                                Labels.of(Map.of("runner", "r" + random.nextInt(30)))),
                        START,
                        true,
                        null),
                null,
                null);
    }
}
