package dev.cacheledger.node;

import dev.cacheledger.event.Change;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Words;
import dev.cacheledger.state.HistoryRow;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The ledger's counters. Their labels come from closed sets, never from a request's text. */
public final class Metrics {
    private record EventKind(Change.Kind type, Outcome outcome) {}

    private final MeterRegistry meters;
    private final Counter deadLetters;
    private final Counter dropped;
    private final Counter evictions;

    private final Map<EventKind, Counter> events = new ConcurrentHashMap<>();

    public Metrics(MeterRegistry meters) {
        this.meters = meters;
        this.dropped = Counter.builder("cacheledger.trail.dropped")
                .description("Lookups that are missing from the access trail")
                .register(meters);
        this.evictions = Counter.builder("cacheledger.blob.evictions")
                .description("Blobs deleted to keep the budget")
                .register(meters);
        this.deadLetters = Counter.builder("cacheledger.dead.letters")
                .description("Records that the fold skipped")
                .register(meters);
    }

    void gauge(String name, String description, Supplier<Number> value) {
        Gauge.builder("cacheledger." + name, value).description(description).register(meters);
    }

    public void applied(HistoryRow row) {
        Change change = row.logged().event().change();
        events.computeIfAbsent(
                        new EventKind(change.kind(), row.outcome()),
                        kind -> Counter.builder("cacheledger.events")
                                .description("Events that this node folded")
                                .tag("type", change.type())
                                .tag("outcome", Words.of(kind.outcome))
                                .register(meters))
                .increment();
    }

    public void droppedFromTrail(long decisions) {
        dropped.increment((double) decisions);
    }

    public void evicted() {
        evictions.increment();
    }

    public void skipped() {
        deadLetters.increment();
    }
}
