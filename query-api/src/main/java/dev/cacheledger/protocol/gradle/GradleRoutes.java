package dev.cacheledger.protocol.gradle;

import dev.cacheledger.http.Call;
import dev.cacheledger.http.Route;
import dev.cacheledger.model.Hex;
import dev.cacheledger.protocol.ToolReplies;
import dev.cacheledger.tools.ArchiveCache;
import java.util.List;
import java.util.Map;

/** One archive for each task's hash. */
public final class GradleRoutes {
    private static final String PATH = "/gradle/{namespace}/{key}";

    private GradleRoutes() {}

    public static List<Route> of(ArchiveCache cache) {
        return List.of(
                Route.get(PATH, call -> ToolReplies.download(cache.get(call.reader(), key(call)))),
                Route.put(
                        PATH, call -> ToolReplies.upload(cache.put(call.writer(), key(call), call.body(), Map.of()))));
    }

    private static Map<String, String> key(Call call) {
        return Map.of(
                "key", ToolReplies.check("key", call.path("key"), GradleRoutes::isHash, "a hash in lowercase hex"));
    }

    private static boolean isHash(String text) {
        return text.length() <= 128 && Hex.isHex(text);
    }
}
