package dev.cacheledger.cluster;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Denied;
import dev.cacheledger.http.HttpRefusal;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.query.Ownership;
import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.Query;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** Answers other nodes' queries, for the partitions that are here. It never passes one on. */
public final class PeerRoutes {
    static final String PATH = "/internal/v1/query";
    static final String BATCH_PATH = "/internal/v1/queries";
    static final String FLUSH_PATH = "/internal/v1/flush";
    /** Misdirected Request. */
    static final int NOT_HERE = 421;

    private static final int MAX_QUERY_BYTES = 16 * 1024 * 1024;

    private PeerRoutes() {}

    /** {@code flushTrail} sends this node's latest decisions, and gives whether none was lost. */
    public static List<Route> of(
            ClusterKey key,
            Partitions local,
            Function<Query<?>, Ownership> owners,
            Supplier<Future<Boolean>> flushTrail) {
        Function<byte[], CompletableFuture<?>> ask = message -> {
            PeerMessages.Request asked = PeerMessages.readRequest(message);
            Ownership ownership = owners.apply(asked.query());
            if (!ownership.isHere(asked.partition()) && !ownership.standsBy(asked.partition(), asked.query())) {
                throw new HttpRefusal(NOT_HERE, "the partition is not here", Map.of());
            }
            return local.ask(asked.partition(), asked.position(), asked.query());
        };
        return List.of(
                sealed(PATH, key, message -> Futures.here(ask.apply(message)).map(PeerMessages::write)),
                sealed(BATCH_PATH, key, batch -> BatchAnswer.to(batch, ask)),
                sealed(FLUSH_PATH, key, nonce -> flushTrail.get().map(PeerMessages::write)));
    }

    /** A route that takes only what another node has stamped, and seals its answer. */
    private static Route sealed(String path, ClusterKey key, Function<byte[], Future<byte[]>> handler) {
        return Route.post(path, call -> {
                    String stamp = requireNonNullElse(call.header(ClusterKey.HEADER), "");
                    if (!ClusterKey.isFresh(stamp)) {
                        throw notANode();
                    }
                    return call.bytes(MAX_QUERY_BYTES).compose(body -> {
                        if (!key.admits(stamp, body)) {
                            throw notANode();
                        }
                        return handler.apply(body)
                                .map(answer -> Reply.bytes(200, Reply.BINARY, answer)
                                        .header(ClusterKey.HEADER, key.seal(stamp, answer)));
                    });
                })
                .asPublic();
    }

    private static Denied notANode() {
        return new Denied(
                Denied.Kind.FORBIDDEN,
                "this route is for the ledger's own nodes, whose clocks must agree within five minutes");
    }
}
