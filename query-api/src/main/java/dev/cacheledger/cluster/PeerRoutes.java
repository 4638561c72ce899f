package dev.cacheledger.cluster;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Denied;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.query.Ownership;
import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.Query;
import java.util.List;
import java.util.function.Function;

/** Answers other nodes' queries, for the partitions that are here. It never passes one on. */
public final class PeerRoutes {
    static final String PATH = "/internal/v1/query";
    /** Misdirected Request. */
    static final int NOT_HERE = 421;

    private static final int MAX_QUERY_BYTES = 4 * 1024 * 1024;

    private PeerRoutes() {}

    public static List<Route> of(ClusterKey key, Partitions local, Function<Query<?>, Ownership> owners) {
        return List.of(Route.post(PATH, call -> {
                    String stamp = requireNonNullElse(call.header(ClusterKey.HEADER), "");
                    if (!ClusterKey.isFresh(stamp)) {
                        throw notANode();
                    }
                    return call.bytes(MAX_QUERY_BYTES).compose(body -> {
                        if (!key.admits(stamp, body)) {
                            throw notANode();
                        }
                        PeerMessages.Request asked = PeerMessages.readRequest(body);
                        return !owners.apply(asked.query()).isHere(asked.partition())
                                ? succeededFuture(Reply.empty(NOT_HERE))
                                : Futures.here(local.ask(asked.partition(), asked.position(), asked.query()))
                                        .map(PeerMessages::write)
                                        .map(answer -> Reply.bytes(200, "application/json", answer)
                                                .header(ClusterKey.HEADER, key.seal(stamp, answer)));
                    });
                })
                .asPublic());
    }

    private static Denied notANode() {
        return new Denied(
                Denied.Kind.FORBIDDEN,
                "this route is for the ledger's own nodes, whose clocks must agree within five minutes");
    }
}
