package dev.cacheledger.protocol.monitoring;

import dev.cacheledger.access.Caller;
import dev.cacheledger.access.Role;
import dev.cacheledger.ledger.LedgerObserver;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.LookupResult;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Status;
import dev.cacheledger.model.Words;
import dev.cacheledger.rules.Resolution;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Counts lookups. A namespace is named only to those who may read it, and only if it is among the first that were asked for. */
public final class LookupCounts implements LedgerObserver {
    private static final int MAX_NAMESPACES = 100;

    /** No namespace has such a name. */
    private static final String OTHERS = "(other)";

    private record Kind(
            @Nullable Namespace namespace,
            String protocol,
            Status status,
            @Nullable Reason reason) {}

    private final Set<Namespace> named = ConcurrentHashMap.newKeySet();
    private final Map<Kind, LongAdder> counts = new ConcurrentHashMap<>();

    @Override
    public void lookedUp(LookupRequest request, LookupResult result) {
        Namespace namespace = request.namespace();
        if (!named.contains(namespace) && named.size() < MAX_NAMESPACES) {
            named.add(namespace);
        }
        Resolution resolution = result.resolution();
        counts.computeIfAbsent(
                        new Kind(
                                named.contains(namespace) ? namespace : null,
                                request.protocol(),
                                resolution.status(),
                                resolution.missReason().orElse(null)),
                        unused -> new LongAdder())
                .increment();
    }

    void addTo(MeterRegistry meters, Caller caller) {
        counts.forEach((kind, count) -> Counter.builder("cacheledger.lookups")
                .description("Requests for a value")
                .tag(
                        "namespace",
                        kind.namespace != null && caller.may(kind.namespace, Role.READ)
                                ? kind.namespace.name()
                                : OTHERS)
                .tag("protocol", kind.protocol)
                .tag("status", Words.of(kind.status))
                .tag("reason", kind.reason == null ? "" : Words.of(kind.reason))
                .register(meters)
                .increment(count.doubleValue()));
    }
}
