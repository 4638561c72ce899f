package dev.cacheledger.runs;

import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.Caller;
import dev.cacheledger.api.Cascade;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Digest;
import dev.cacheledger.query.CountClaims;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Withdraws what runs wrote after they were served something bad. Each such run gets one selector, so the fold knows nothing
 * of cascades, and a replay needs no trail.
 *
 * @param clockSkew how far a node's clock may be ahead of the broker's
 */
public record Cascades(Ledger ledger, Audit audit, Duration clockSkew) {
    /** Each pass after the first looks for the runs that were served something while the last was being withdrawn. */
    private static final int MAX_PASSES = 10;

    private static final int MAX_REASON_CHARS = 900;

    /** Changes nothing. */
    public Future<Cascade> preview(Caller caller, Invalidate invalidate) {
        return CascadeSource.of(ledger.catalog(), invalidate).compose(source -> {
            Tracing tracing = new Tracing(source);
            return tracing.pass().compose(unused -> tracing.report(caller, null));
        });
    }

    /** {@code event} is an invalidation. It goes first, since it is urgent. A cascade that was interrupted can be repeated. */
    public Future<Cascade> withdraw(Caller caller, Event event) {
        return ledger.write(event)
                .compose(receipt -> CascadeSource.of(ledger.catalog(), (Invalidate) event.change())
                        .compose(source -> {
                            Tracing tracing = new Tracing(source);
                            return Futures.repeat(() -> tracing.pass()
                                            .compose(news -> news.isEmpty()
                                                    ? succeededFuture(false)
                                                    : ledger.withdrawAll(news.stream()
                                                                    .map(taint -> following(event, taint))
                                                                    .toList())
                                                            .map(applied -> tracing.mayGoOn())))
                                    .compose(unused -> tracing.report(caller, receipt));
                        }));
    }

    /** Its id follows from the first event's, so a retry of the request repeats none of these. */
    private static Event following(Event first, Spread.Taint taint) {
        Invalidate cause = (Invalidate) first.change();
        String id = Digest.of(String.join(
                                "\n",
                                first.eventId(),
                                taint.run(),
                                taint.since().toString())
                        .getBytes(UTF_8))
                .hex();
        String why = cause.reason() == null
                ? ""
                : cause.reason()
                        .codePoints()
                        .limit(MAX_REASON_CHARS)
                        .mapToObj(Character::toString)
                        .collect(Collectors.joining("", ": ", ""));
        String reason = "generation " + taint.generation() + " of the cascade " + first.eventId() + why;
        return new Event(
                "cascade-" + id, first.author(), Invalidate.of(cause.namespace(), taint.claims(), reason), null);
    }

    /** The passes of one request. */
    private final class Tracing {
        private final CascadeSource source;
        private final Map<String, Cascade.Run> runs = new LinkedHashMap<>();
        private @Nullable Spread spread;
        private boolean flushed;
        private boolean redirected;
        private int passes;

        Tracing(CascadeSource source) {
            this.source = source;
        }

        /** Gives the runs that are new, or were tainted earlier than the last pass found. */
        Future<List<Spread.Taint>> pass() {
            return audit.flushTrail()
                    .get()
                    .onSuccess(all -> flushed = all)
                    .compose(unused -> Spread.from(audit.state(), clockSkew, source.consumers()))
                    .compose(found -> {
                        spread = found;
                        List<Spread.Taint> news = found.runs.values().stream()
                                .filter(this::isNews)
                                .toList();
                        CountClaims query = new CountClaims(
                                source.invalidate.namespace(),
                                news.stream().map(Spread.Taint::claims).toList());
                        return audit.state().askAll(query).map(query::merge).map(counts -> {
                            redirected |= counts.stream().anyMatch(count -> count.redirects() > 0);
                            IntStream.range(0, news.size())
                                    .forEach(
                                            i -> note(news.get(i), counts.get(i).standing()));
                            return news;
                        });
                    });
        }

        boolean mayGoOn() {
            requireNonNull(spread).complete &= ++passes < MAX_PASSES;
            return passes < MAX_PASSES;
        }

        Future<Cascade> report(Caller caller, @Nullable Receipt receipt) {
            return new Doubts(ledger.catalog(), audit, caller, source, requireNonNull(spread))
                    .find(flushed, redirected || source.redirects > 0)
                    .map(doubts -> new Cascade(
                            receipt == null ? null : receipt.outcome(),
                            receipt == null ? null : receipt.time(),
                            runs.values().stream()
                                    .sorted(Comparator.comparingInt(Cascade.Run::generation)
                                            .thenComparing(Cascade.Run::since))
                                    .toList(),
                            doubts));
        }

        private boolean isNews(Spread.Taint taint) {
            Cascade.Run known = runs.get(taint.run());
            return known == null || taint.since().isBefore(known.since());
        }

        private void note(Spread.Taint taint, long claims) {
            Cascade.Run known = runs.get(taint.run());
            runs.put(
                    taint.run(),
                    new Cascade.Run(
                            taint.run(),
                            taint.generation(),
                            taint.actor(),
                            taint.through(),
                            taint.since(),
                            claims + (known == null ? 0 : known.claims())));
        }
    }
}
