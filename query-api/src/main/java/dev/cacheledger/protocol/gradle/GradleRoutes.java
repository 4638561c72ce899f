package dev.cacheledger.protocol.gradle;

import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Hex;
import dev.cacheledger.model.Mode;
import dev.cacheledger.protocol.ToolCache;
import java.util.List;
import java.util.Map;

/** One value for each task's hash. */
public final class GradleRoutes {
    private GradleRoutes() {}

    public static List<Route> of(Ledger ledger) {
        return new ToolCache(ledger, "gradle", Mode.KEEP_FIRST)
                .routes(
                        "/gradle/{namespace}/{key}",
                        call -> Map.of(
                                "key",
                                ToolCache.check(
                                        "key", call.path("key"), GradleRoutes::isHash, "a hash in lowercase hex")));
    }

    private static boolean isHash(String text) {
        return text.length() <= 128 && Hex.isHex(text);
    }
}
