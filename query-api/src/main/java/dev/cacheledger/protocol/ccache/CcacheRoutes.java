package dev.cacheledger.protocol.ccache;

import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.protocol.ToolCache;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** ccache rewrites a manifest each time it learns of another result, so its inserts replace. */
public final class CcacheRoutes {
    private static final String PATH = "/ccache/{namespace}/{key...}";
    private static final Predicate<String> KEY =
            Pattern.compile("(?:[0-9a-z]{2}/)?[0-9a-z]{1,128}").asMatchPredicate();

    private final Ledger ledger;
    private final ToolCache cache;

    public CcacheRoutes(Ledger ledger) {
        this.ledger = ledger;
        this.cache = new ToolCache(ledger, "ccache", Mode.REPLACE);
    }

    public List<Route> routes() {
        return List.of(
                Route.get(PATH, call -> cache.get(call, key(call))),
                Route.put(PATH, call -> cache.put(call, key(call))),
                Route.delete(PATH, this::delete));
    }

    private Future<Reply> delete(Call call) {
        call.caller()
                .require(call.namespace(), ledger.settings(call.namespace()).roleToDisplace());
        Selector selector = Selector.ANY.withId(key(call).id());
        return ledger.write(call.event(Invalidate.of(call.namespace(), selector, "ccache deleted it")))
                .map(Reply.empty(200));
    }

    /** The slash is only a layout's way to spread files over folders. */
    private Key key(Call call) {
        String path = ToolCache.check("key", call.path("key"), KEY, "a ccache key");
        return cache.key(call, Map.of("key", path.replace("/", "")));
    }
}
