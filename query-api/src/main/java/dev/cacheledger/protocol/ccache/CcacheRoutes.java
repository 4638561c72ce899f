package dev.cacheledger.protocol.ccache;

import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.protocol.ToolReplies;
import dev.cacheledger.tools.CcacheCache;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** One value for each key, in any of ccache's layouts. */
public final class CcacheRoutes {
    private static final String PATH = "/ccache/{namespace}/{key...}";
    private static final Predicate<String> KEY =
            Pattern.compile("(?:[0-9a-z]{2}/)?[0-9a-z]{1,128}").asMatchPredicate();

    private CcacheRoutes() {}

    public static List<Route> of(CcacheCache cache) {
        return List.of(
                Route.get(
                        PATH,
                        call -> ToolReplies.download(cache.values().get(call.reader(), key(call), ValueFilter.ANY))),
                Route.put(PATH, call -> ToolReplies.upload(cache.put(call.writer(), key(call), call.body()))),
                Route.delete(
                        PATH,
                        call -> cache.values().delete(call.writer(), key(call)).map(Reply.empty(200))));
    }

    /** The slash is only a layout's way to spread files over folders. */
    private static Map<String, String> key(Call call) {
        return Map.of(
                "key",
                ToolReplies.check("key", call.path("key"), KEY, "a ccache key").replace("/", ""));
    }
}
