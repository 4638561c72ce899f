package dev.cacheledger.protocol.nx;

import dev.cacheledger.access.Denied;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.protocol.ToolReplies;
import dev.cacheledger.tools.ArchiveCache;
import java.util.List;
import java.util.Map;

/**
 * One archive for each task's hash. Nx stops the build on any answer to a download but 200 and 404, and to an upload
 * but 200, 403 and 409. So a refused download is a 404, and a refused upload a 403.
 */
public final class NxRoutes {
    private static final String PATH = "/nx/{namespace}/v1/cache/{key}";

    private NxRoutes() {}

    public static List<Route> of(ArchiveCache cache) {
        return List.of(
                Route.get(PATH, call -> ToolReplies.download(cache.get(call.reader(), key(call))))
                        .refusingWith(NxRoutes::refuseDownload),
                Route.put(PATH, call -> ToolReplies.upload(cache.put(call.writer(), key(call), call.body(), Map.of())))
                        .refusingWith(failure -> ToolReplies.refuse(failure, 403)));
    }

    private static Map<String, String> key(Call call) {
        return Map.of("key", ToolReplies.taskHash(call.path("key")));
    }

    /** A 401 is the only refusal whose reason Nx shows. As a miss, a mistyped token would never be noticed. */
    private static Reply refuseDownload(Throwable failure) {
        boolean wrongToken = failure instanceof Denied denied && denied.kind() == Denied.Kind.UNKNOWN_TOKEN;
        return ToolReplies.refuse(failure, wrongToken ? 401 : 404);
    }
}
