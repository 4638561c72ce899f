package dev.cacheledger.node;

import dev.cacheledger.config.LiveConfig;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.LeaseQueue;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.protocol.triggers.TriggerRoutes;
import dev.cacheledger.triggers.Hooks;
import dev.cacheledger.triggers.Repositories;
import dev.cacheledger.triggers.TriggerCache;
import dev.cacheledger.triggers.TriggerMetrics;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Vertx;
import java.util.List;

/** Puts the trigger cache together. Its routes are there even when no repository is configured. */
final class Triggers {
    private Triggers() {}

    static List<Route> routes(
            LiveConfig config, Vertx vertx, Ledger ledger, LeaseQueue leases, MeterRegistry meters, Cleanup cleanup) {
        TriggerMetrics metrics = new TriggerMetrics(meters);
        Repositories repositories =
                cleanup.add(new Repositories(config.atStart().triggers(), config.folder(), System.getenv(), metrics));
        return new TriggerRoutes(
                        new TriggerCache(vertx, ledger, leases, repositories, metrics),
                        new Hooks(vertx, ledger, repositories, metrics))
                .routes();
    }
}
