package dev.cacheledger.audit;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.PurgeCount;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.Place;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/**
 * The inserts that a purge matches. They are found among the events, which also have what was withdrawn before, dropped
 * by its entry, or refused.
 */
public record PurgeTargets(Catalog catalog, Audit audit, Invalidate purge) {
    private static final int PAGE = 500;
    private static final Duration COUNT_TIME_LIMIT = Duration.ofSeconds(5);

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
        AtomicReference<Page> last = new AtomicReference<>(new Page(List.of(), true, Map.of(), 0));
        return Futures.repeat(() -> pageAfter(requireNonNull(last.get()))
                        .onSuccess(last::set)
                        .compose(page -> visitor.apply(page.events.stream()
                                        .filter(this::matches)
                                        .toList())
                                .map(goOn -> goOn && page.more)))
                .map(unused -> !requireNonNull(last.get()).more);
    }

    private Future<Page> pageAfter(Page last) {
        KeyId id = purge.id();
        return id == null
                ? audit.timeline(purge.namespace(), purge.selector(), Direction.FORWARD, last.places, PAGE)
                        .map(page -> new Page(page.events(), page.more(), page.resume(), 0))
                : catalog.history(purge.namespace(), id, last.sequence, PAGE)
                        .map(page -> new Page(
                                page.events(), page.next() != null, Map.of(), requireNonNullElse(page.next(), 0L)));
    }

    private boolean matches(HistoryRow row) {
        LoggedEvent logged = row.logged();
        return logged.event().change() instanceof Insert insert
                && purge.covers(insert.key())
                && purge.selector()
                        .matches(logged.event().author(), insert.content().digest(), logged.time());
    }

    /** A timeline resumes at {@code places}, and a key's history after {@code sequence}. */
    private record Page(List<HistoryRow> events, boolean more, Map<Integer, Place> places, long sequence) {}
}
