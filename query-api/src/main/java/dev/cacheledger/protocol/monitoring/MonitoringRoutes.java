package dev.cacheledger.protocol.monitoring;

import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.query.ReadCursor;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;

/** A node is healthy while it answers at all, and ready while it can read every partition up to the log's end. */
public final class MonitoringRoutes {
    private MonitoringRoutes() {}

    public static List<Route> of(StateReader state, PrometheusMeterRegistry meters) {
        return List.of(
                Route.get("/healthz", call -> succeededFuture(Reply.text(200, "ok\n"))),
                Route.get("/readyz", call -> state.askAll(new ReadCursor()).map(unused -> Reply.text(200, "ready\n"))),
                Route.get(
                        "/metrics",
                        call -> succeededFuture(Reply.bytes(
                                200,
                                "text/plain; version=0.0.4; charset=utf-8",
                                meters.scrape().getBytes(UTF_8)))));
    }
}
