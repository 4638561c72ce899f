package dev.cacheledger.protocol.monitoring;

import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.DiskUsage;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.operations.UsageQueries;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** A node is healthy while it answers at all, and ready while it can read every partition up to the log's end. */
public final class MonitoringRoutes {
    /** A scrape does not wait longer than this for the figures of the disk, and goes without them. */
    private static final Duration PATIENCE = Duration.ofMillis(500);

    /** Only the largest namespaces get series. */
    private static final int MAX_NAMESPACES = 100;

    private MonitoringRoutes() {}

    /** {@code current} fails unless every partition can be read. */
    public static List<Route> of(
            Supplier<Future<?>> current, PrometheusMeterRegistry meters, LookupCounts lookups, UsageQueries usage) {
        return List.of(
                Route.get("/healthz", call -> succeededFuture(Reply.text(200, "ok\n")))
                        .asPublic(),
                Route.get("/readyz", call -> current.get().map(Reply.text(200, "ready\n")))
                        .asPublic(),
                Route.get(
                        "/v1/usage",
                        call -> usage.usage(call.query().last(new Permit.AnyGrant(call.caller())))
                                .map(Reply::json)),
                Route.get(
                        "/metrics",
                        call -> usage.usage(new Permit.AnyGrant(call.caller()), PATIENCE)
                                .timeout(2 * PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
                                .transform(disk -> {
                                    // These are made for each scrape, since a caller is shown only the namespaces that
                                    // it may read.
                                    PrometheusMeterRegistry own = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
                                    lookups.addTo(own, call.caller());
                                    if (disk.succeeded()) {
                                        addTo(own, disk.result());
                                    }
                                    return succeededFuture(Reply.bytes(
                                            200,
                                            "text/plain; version=0.0.4; charset=utf-8",
                                            (meters.scrape() + own.scrape()).getBytes(UTF_8)));
                                })));
    }

    private static void addTo(PrometheusMeterRegistry meters, DiskUsage usage) {
        usage.byKind()
                .forEach(kind ->
                        gauge(meters, "disk.bytes", "What fills the disk", kind.getValue(), "kind", kind.getKey()));
        if (usage.budget() != null) {
            gauge(meters, "disk.budget.bytes", "What the data folder may take", usage.budget());
        }
        if (usage.horizon() != null) {
            gauge(
                    meters,
                    "horizon.seconds",
                    "The Unix time before which history is gone",
                    usage.horizon().getEpochSecond());
        }
        usage.namespaces().stream().limit(MAX_NAMESPACES).forEach(namespace -> {
            String name = namespace.name().name();
            gauge(
                    meters,
                    "namespace.bytes",
                    "A namespace's blobs and inline values",
                    namespace.bytes(),
                    "namespace",
                    name);
            namespace
                    .tools()
                    .forEach(tool -> gauge(
                            meters,
                            "tool.bytes",
                            "The values of a tool's standing claims",
                            tool.bytes(),
                            "namespace",
                            name,
                            "tool",
                            tool.tool()));
        });
    }

    private static void gauge(
            PrometheusMeterRegistry meters, String name, String description, long value, String... tags) {
        Gauge.builder("cacheledger." + name, () -> value)
                .description(description)
                .tags(tags)
                .register(meters);
    }
}
