package dev.cacheledger.protocol.nx;

import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Mode;
import dev.cacheledger.protocol.ToolCache;
import java.util.List;
import java.util.Map;

/** One archive for each task's hash. */
public final class NxRoutes {
    private NxRoutes() {}

    public static List<Route> of(Ledger ledger) {
        return new ToolCache(ledger, "nx", Mode.KEEP_FIRST)
                .routes("/nx/{namespace}/v1/cache/{key}", call -> Map.of("key", ToolCache.taskHash(call)));
    }
}
