package dev.cacheledger.protocol.gradle;

import dev.cacheledger.http.Call;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.protocol.ToolCache;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** One value for each task's hash. */
public final class GradleRoutes {
    private static final String PATH = "/gradle/{namespace}/{key}";
    private static final Pattern KEY = Pattern.compile("[0-9a-f]{1,128}");

    private final ToolCache cache;

    public GradleRoutes(Ledger ledger) {
        this.cache = new ToolCache(ledger, "gradle", Mode.KEEP_FIRST);
    }

    public List<Route> routes() {
        return List.of(
                Route.get(PATH, call -> cache.get(call, key(call))),
                Route.put(PATH, call -> cache.put(call, key(call))));
    }

    private Key key(Call call) {
        return cache.key(call, Map.of("key", ToolCache.check("key", call.path("key"), KEY, "a hash in lowercase hex")));
    }
}
