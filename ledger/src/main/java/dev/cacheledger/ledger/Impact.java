package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.query.ScanEntries;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.Invalidations;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * What an invalidation would withdraw if it were appended now.
 *
 * @param withdrawn the claims that it matches, and that no longer stand
 * @param complete false if the count was cut short
 * @param ids the first of the keys
 */
public record Impact(long keys, long claims, long withdrawn, boolean complete, List<Entry> sample, Set<KeyId> ids) {
    private static final int PAGE = 2000;
    private static final int MAX_IDS = 20_000;
    private static final int SAMPLE = 10;
    private static final Duration TIME_LIMIT = Duration.ofSeconds(45);

    public static Future<Impact> of(Catalog catalog, Invalidate invalidate, Author by) {
        return count(catalog, invalidate, by, Long.MAX_VALUE, TIME_LIMIT);
    }

    /** Stops after the page on which it has found {@code enoughKeys}, or on which its time runs out. */
    public static Future<Impact> count(
            Catalog catalog, Invalidate invalidate, Author by, long enoughKeys, Duration timeLimit) {
        Count count = new Count(invalidate, by);
        long start = System.nanoTime();
        int page = (int) Math.min(PAGE, enoughKeys);
        return catalog.scanAll(
                        new ScanEntries(invalidate.namespace(), invalidate.selector(), null, null, page), entries -> {
                            entries.forEach(count::add);
                            return succeededFuture(
                                    count.keys < enoughKeys && System.nanoTime() - start < timeLimit.toNanos());
                        })
                .map(complete ->
                        new Impact(count.keys, count.claims, count.withdrawn, complete, count.sample, count.ids));
    }

    private static final class Count {
        private final Invalidate invalidate;
        private final Author by;
        private final List<Entry> sample = new ArrayList<>();
        private final Set<KeyId> ids = new HashSet<>();
        private long keys;
        private long claims;
        private long withdrawn;

        Count(Invalidate invalidate, Author by) {
            this.invalidate = invalidate;
            this.by = by;
        }

        void add(Entry entry) {
            withdrawn += entry.claims().stream()
                    .filter(claim -> !claim.stands() && Invalidations.selects(invalidate, by, claim))
                    .count();
            long hit = entry.claims().stream()
                    .filter(claim -> Invalidations.hits(invalidate, by, claim))
                    .count();
            if (Invalidations.hits(invalidate, by, entry)) {
                keys++;
                claims += hit;
                if (ids.size() < MAX_IDS) {
                    ids.add(entry.key().id());
                }
                if (sample.size() < SAMPLE) {
                    sample.add(entry);
                }
            }
        }
    }
}
