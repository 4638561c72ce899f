package dev.cacheledger.protocol.v1;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.http.Call;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.operations.Proofs;
import dev.cacheledger.proofs.Checkpoints;
import dev.cacheledger.protocol.ToolReplies;
import java.util.List;

/** The log's key and checkpoints, which anyone may have, and the proofs about entries. */
public final class ProofRoutes {
    private static final String LOG = "/v1/log/{partition}";

    private ProofRoutes() {}

    public static List<Route> of(Checkpoints log, Proofs proofs) {
        return List.of(
                Route.get(
                                "/v1/log/key",
                                call -> succeededFuture(
                                        Reply.text(200, call.query().last(log.key()) + "\n")))
                        .asPublic(),
                Route.get(
                                LOG + "/checkpoint",
                                call -> log.latest(call.query().last(partition(call)))
                                        .map(note -> Reply.text(200, note)))
                        .asPublic()
                        .always("Cache-Control", "no-store"),
                Route.get(LOG + "/consistency", call -> {
                            QueryParameters query = call.query();
                            return log.consistency(partition(call), size(query, "from"), query.last(size(query, "to")))
                                    .map(Reply::json);
                        })
                        .asPublic(),
                NativeRoutes.read(
                        "/proof",
                        (permit, query) -> proofs.ofWinner(
                                permit,
                                NativeParameters.key(permit.namespace(), query),
                                query.last(NativeParameters.lookup(query)))));
    }

    private static int partition(Call call) {
        return Integer.parseInt(
                ToolReplies.check("partition", call.path("partition"), text -> text.matches("\\d{1,9}"), "a number"));
    }

    private static long size(QueryParameters query, String name) {
        return BadInput.ifMissing(name, query.number(name));
    }
}
