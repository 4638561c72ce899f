package dev.cacheledger.protocol.monitoring;

import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.access.Permit;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Future;
import java.util.List;
import java.util.function.Supplier;

/** A node is healthy while it answers at all, and ready while it can read every partition up to the log's end. */
public final class MonitoringRoutes {
    private MonitoringRoutes() {}

    /** {@code current} fails unless every partition can be read. */
    public static List<Route> of(Supplier<Future<?>> current, PrometheusMeterRegistry meters) {
        return List.of(
                Route.get("/healthz", call -> succeededFuture(Reply.text(200, "ok\n")))
                        .asPublic(),
                Route.get("/readyz", call -> current.get().map(Reply.text(200, "ready\n")))
                        .asPublic(),
                Route.get(
                        "/metrics",
                        call -> succeededFuture(new Permit.AnyGrant(call.caller()))
                                .map(unused -> Reply.bytes(
                                        200,
                                        "text/plain; version=0.0.4; charset=utf-8",
                                        meters.scrape().getBytes(UTF_8)))));
    }
}
