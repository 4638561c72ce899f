package dev.cacheledger.protocol.nix;

import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.protocol.ToolReplies;
import dev.cacheledger.tools.nix.NixCache;
import java.util.List;

/** A refused download is a miss, since Nix stops a build over most other answers. */
public final class NixRoutes {
    private static final String INFO = "/nix/{namespace}/nix-cache-info";
    private static final String PATH = "/nix/{namespace}/{path...}";
    /** A lower priority is asked sooner, and the public cache's is 40. */
    private static final byte[] SETTINGS = "StoreDir: /nix/store\nWantMassQuery: 1\nPriority: 30\n".getBytes(UTF_8);

    private NixRoutes() {}

    public static List<Route> of(NixCache cache) {
        return List.of(
                // A client that is not given this file tries to write it.
                Route.get(INFO, call -> succeededFuture(Reply.bytes(200, "text/x-nix-cache-info", SETTINGS)))
                        .asPublic(),
                Route.get(
                                PATH,
                                call -> ToolReplies.download(
                                        cache.get(call.reader(), ToolReplies.path(call.path("path"))), Reply::value))
                        .refusingWith(failure -> ToolReplies.refuse(failure, 404)),
                Route.put(
                        PATH,
                        call -> cache.put(call.writer(), ToolReplies.path(call.path("path")), call.body())
                                .map(Reply.empty(200))));
    }
}
