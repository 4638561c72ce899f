package dev.cacheledger.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TrailTest {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    @Test
    void whatIsPastItsRetentionIsForgotten() {
        Batch batch = new Batch(new MemoryTables());
        Trail trail = new Trail(batch, Duration.ofDays(1), Long.MAX_VALUE);
        Decision miss =
                new Decision("a", null, "nx", Key.of(Namespace.DEFAULT, "k").id(), "absent", null);
        for (int day = 0; day < 3; day++) {
            Instant time = START.plus(Duration.ofDays(day));
            trail.add(new Access(Namespace.DEFAULT, time, List.of(new Access.Tally(miss, 2, time))), day);
        }
        batch.commit();
        trail.expire(START.plus(Duration.ofDays(2)));
        List<Instant> kept = new ArrayList<>();
        Instant end = START.plus(Duration.ofDays(9));
        trail.records(Namespace.DEFAULT, START, end, Selector.ANY, access -> kept.add(access.time()));
        trail.counts(Namespace.DEFAULT, START, end, counts -> kept.add(counts.minute()));
        assertThat(kept).hasSize(4).doesNotContain(START);
    }
}
