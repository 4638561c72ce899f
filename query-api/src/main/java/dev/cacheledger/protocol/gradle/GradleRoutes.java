package dev.cacheledger.protocol.gradle;

import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Hex;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.protocol.ArchiveCache;
import dev.cacheledger.protocol.ArchiveFormat;
import dev.cacheledger.protocol.ToolCache;
import java.util.List;
import java.util.Map;

/** One archive for each task's hash. */
public final class GradleRoutes {
    private static final String PATH = "/gradle/{namespace}/{key}";

    private final ArchiveCache cache;

    public GradleRoutes(Ledger ledger) {
        this.cache = new ArchiveCache(ledger, "gradle", Mode.KEEP_FIRST, ArchiveFormat.GZIP);
    }

    public List<Route> routes() {
        return List.of(
                Route.get(PATH, call -> cache.get(call, key(call), Reply::value)),
                Route.put(PATH, call -> cache.put(call, key(call), Map.of())));
    }

    private Key key(Call call) {
        String hash = ToolCache.check("key", call.path("key"), GradleRoutes::isHash, "a hash in lowercase hex");
        return cache.key(call, Map.of("key", hash));
    }

    private static boolean isHash(String text) {
        return text.length() <= 128 && Hex.isHex(text);
    }
}
