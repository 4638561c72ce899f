package dev.cacheledger.protocol.gradle;

import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Mode;
import dev.cacheledger.protocol.ToolCache;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** One value for each task's hash. */
public final class GradleRoutes {
    /** Spelled out, the digits compile to a table, which is several times faster on a hash than two ranges are. */
    private static final Pattern HASH = Pattern.compile("[0123456789abcdef]{1,128}");

    private GradleRoutes() {}

    public static List<Route> of(Ledger ledger) {
        return new ToolCache(ledger, "gradle", Mode.KEEP_FIRST)
                .routes(
                        "/gradle/{namespace}/{key}",
                        call -> Map.of(
                                "key", ToolCache.check("key", call.path("key"), HASH, "a hash in lowercase hex")));
    }
}
