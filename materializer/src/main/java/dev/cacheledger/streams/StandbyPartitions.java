package dev.cacheledger.streams;

import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.Position;
import dev.cacheledger.query.Query;
import dev.cacheledger.query.Unavailable;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;

/** Puts a query to this node's standby before another node. That saves a hop, and needs no owner. */
final class StandbyPartitions implements Partitions {
    /** How long a standby that declined is passed over, so that it delays few queries. */
    static final Duration PAUSE = Duration.ofSeconds(2);

    private final BiPredicate<Integer, Query<?>> standsBy;
    private final Partitions local;
    private final Partitions routed;
    private final InstantSource clock;
    private final Map<Integer, Instant> declinedAt = new ConcurrentHashMap<>();

    StandbyPartitions(
            BiPredicate<Integer, Query<?>> standsBy, Partitions local, Partitions routed, InstantSource clock) {
        this.standsBy = standsBy;
        this.local = local;
        this.routed = routed;
        this.clock = clock;
    }

    @Override
    public int count() {
        return routed.count();
    }

    @Override
    public <R> CompletableFuture<R> ask(int partition, Position position, Query<R> query) {
        if (!standsBy.test(partition, query) || hasJustDeclined(partition)) {
            return routed.ask(partition, position, query);
        }
        return local.ask(partition, position, query).exceptionallyCompose(failure -> {
            if (failure instanceof Unavailable || failure.getCause() instanceof Unavailable) {
                declinedAt.put(partition, clock.instant());
                return routed.ask(partition, position, query);
            }
            return CompletableFuture.failedFuture(failure);
        });
    }

    private boolean hasJustDeclined(int partition) {
        Instant last = declinedAt.get(partition);
        return last != null && Duration.between(last, clock.instant()).abs().compareTo(PAUSE) < 0;
    }
}
