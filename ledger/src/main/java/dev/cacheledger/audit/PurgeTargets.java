package dev.cacheledger.audit;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.api.PurgeCount;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.Place;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/**
 * The inserts that a purge matches. They are found among the events, which also have what was withdrawn before, dropped
 * by its entry, or refused.
 */
public final class PurgeTargets {
    private static final int PAGE = 500;
    private static final Duration COUNT_TIME_LIMIT = Duration.ofSeconds(5);

    private final Catalog catalog;
    private final Audit audit;
    private final Invalidate purge;

    public PurgeTargets(Catalog catalog, Audit audit, Invalidate purge) {
        this.catalog = catalog;
        this.audit = audit;
        this.purge = purge;
    }

    public Future<PurgeCount> count() {
        AtomicLong values = new AtomicLong();
        long start = System.nanoTime();
        return walk(inserts -> {
                    values.addAndGet(inserts.size());
                    return succeededFuture(System.nanoTime() - start < COUNT_TIME_LIMIT.toNanos());
                })
                .map(complete -> new PurgeCount(values.get(), complete));
    }

    /**
     * Hands them to {@code visitor} a page at a time. Its answer says whether to go on.
     *
     * @return whether the end was reached
     */
    Future<Boolean> walk(Function<List<HistoryRow>, Future<Boolean>> visitor) {
        Walk walk = new Walk(visitor);
        KeyId id = purge.id();
        if (id == null) {
            walk.timeline(Map.of());
        } else {
            walk.history(id, 0);
        }
        return walk.done.future();
    }

    private boolean matches(HistoryRow row) {
        LoggedEvent logged = row.logged();
        return logged.event().change() instanceof Insert insert
                && purge.covers(insert.key())
                && purge.selector()
                        .matches(logged.event().author(), insert.content().digest(), logged.time());
    }

    /** Goes by callbacks, since a chain of composed futures would be as deep as the walk is long. */
    private final class Walk {
        private final Function<List<HistoryRow>, Future<Boolean>> visitor;
        private final Promise<Boolean> done = Promise.promise();

        Walk(Function<List<HistoryRow>, Future<Boolean>> visitor) {
            this.visitor = visitor;
        }

        void timeline(Map<Integer, Place> from) {
            audit.timeline(purge.namespace(), purge.selector(), Direction.FORWARD, from, PAGE)
                    .onFailure(done::fail)
                    .onSuccess(page -> visit(page.events(), page.more(), () -> timeline(page.resume())));
        }

        void history(KeyId id, long after) {
            catalog.history(purge.namespace(), id, after, PAGE)
                    .onFailure(done::fail)
                    .onSuccess(page ->
                            visit(page.events(), page.next() != null, () -> history(id, requireNonNull(page.next()))));
        }

        private void visit(List<HistoryRow> events, boolean more, Runnable next) {
            visitor.apply(events.stream().filter(PurgeTargets.this::matches).toList())
                    .onFailure(done::fail)
                    .onSuccess(goOn -> {
                        if (more && goOn) {
                            next.run();
                        } else {
                            done.complete(!more);
                        }
                    });
        }
    }
}
