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
 * @param complete false if the count ran out of time
 * @param ids the first of the keys
 */
public record Impact(long keys, long claims, boolean complete, List<Entry> sample, Set<KeyId> ids) {
    private static final int PAGE = 2000;
    private static final int MAX_IDS = 20_000;
    private static final int SAMPLE = 10;
    private static final Duration TIME_LIMIT = Duration.ofSeconds(45);

    public static Future<Impact> of(Catalog catalog, Invalidate invalidate, Author by) {
        Count count = new Count(invalidate, by);
        long start = System.nanoTime();
        return catalog.scanAll(
                        new ScanEntries(invalidate.namespace(), invalidate.selector(), null, null, PAGE), entries -> {
                            entries.forEach(count::add);
                            return succeededFuture(System.nanoTime() - start < TIME_LIMIT.toNanos());
                        })
                .map(complete -> new Impact(count.keys, count.claims, complete, count.sample, count.ids));
    }

    private static final class Count {
        private final Invalidate invalidate;
        private final Author by;
        private final List<Entry> sample = new ArrayList<>();
        private final Set<KeyId> ids = new HashSet<>();
        private long keys;
        private long claims;

        Count(Invalidate invalidate, Author by) {
            this.invalidate = invalidate;
            this.by = by;
        }

        void add(Entry entry) {
            long hit = entry.claims().stream()
                    .filter(claim -> Invalidations.hits(invalidate, by, claim))
                    .count();
            if (hit > 0
                    || entry.redirects().stream().anyMatch(redirect -> Invalidations.hits(invalidate, by, redirect))) {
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
