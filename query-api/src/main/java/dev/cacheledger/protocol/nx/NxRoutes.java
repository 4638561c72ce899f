package dev.cacheledger.protocol.nx;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.access.Denied;
import dev.cacheledger.api.Problem;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.HttpRefusal;
import dev.cacheledger.http.Problems;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.protocol.ArchiveCache;
import dev.cacheledger.protocol.ArchiveFormat;
import dev.cacheledger.protocol.ToolCache;
import java.util.List;
import java.util.Map;

/**
 * One archive for each task's hash. Nx stops the build on any answer to a download but 200 and 404, and to an upload
 * but 200, 403 and 409. So a refused download is a 404, and a refused upload a 403.
 */
public final class NxRoutes {
    private static final String PATH = "/nx/{namespace}/v1/cache/{key}";
    /** The status that any other route would have given. */
    private static final String REFUSED = "X-Ledger-Refused";

    private final ArchiveCache cache;

    public NxRoutes(Ledger ledger) {
        this.cache = new ArchiveCache(ledger, "nx", Mode.KEEP_FIRST, ArchiveFormat.GZIP);
    }

    public List<Route> routes() {
        return List.of(
                Route.get(PATH, call -> cache.get(call, key(call), Reply::value))
                        .refusingWith(NxRoutes::refuseDownload),
                Route.put(PATH, call -> cache.put(call, key(call), Map.of()))
                        .refusingWith(failure -> refuse(failure, 403)));
    }

    private Key key(Call call) {
        return cache.key(call, Map.of("key", ToolCache.taskHash(call.path("key"))));
    }

    /** A 401 is the only refusal whose reason Nx shows. As a miss, a mistyped token would never be noticed. */
    private static Reply refuseDownload(Throwable failure) {
        boolean wrongToken = failure instanceof Denied denied && denied.kind() == Denied.Kind.UNKNOWN_TOKEN;
        return refuse(failure, wrongToken ? 401 : 404);
    }

    /** A malformed request keeps its status, for which Nx rightly says that its URL is misconfigured. */
    private static Reply refuse(Throwable failure, int status) {
        if (failure instanceof BadInput || failure instanceof HttpRefusal) {
            return Problems.of(failure);
        }
        Problem problem = Problems.describe(failure);
        // Nx shows the reason only if the type has no charset.
        return Problems.reply(status, "text/plain", problem.detail().getBytes(UTF_8))
                .header(REFUSED, problem.status());
    }
}
