package dev.cacheledger.protocol.admin;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.Archive;
import dev.cacheledger.api.Imported;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Pipe;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import dev.cacheledger.operations.Administration;
import io.vertx.core.Future;
import java.util.List;

/** Verifying, exporting and importing. */
public record AdminRoutes(Administration admin) {
    public List<Route> routes() {
        return List.of(
                Route.post("/v1/admin/verify", this::verify),
                Route.get("/v1/admin/export", call -> export(everywhere(call), call.query())),
                Route.get(
                        "/v1/ns/{namespace}/export",
                        call -> export(new Permit.Admin(call.caller(), call.namespace()), call.query())),
                Route.post("/v1/admin/import/events", this::importEvents),
                Route.post("/v1/admin/import/horizon", this::importHorizon),
                Route.put(
                        "/v1/admin/import/blobs/{path...}",
                        call -> admin.importBlob(everywhere(call), call.path("path"), call.body())
                                .map(Reply.json(new Imported(0)))));
    }

    private static Permit.Admin everywhere(Call call) {
        return new Permit.Admin(call.caller(), null);
    }

    private Future<Reply> verify(Call call) {
        Administration.Job job = admin.verify(everywhere(call));
        call.query().done();
        return succeededFuture(Reply.chunks("application/jsonl", new Pipe(job)));
    }

    private Future<Reply> export(Permit.Admin permit, QueryParameters query) {
        return admin.export(
                        permit,
                        query.take("until", Times::parseTime),
                        query.take("withoutWriter", Text::checkIdentifier),
                        query.last(query.flag("archive")))
                .map(job -> Reply.chunks("application/x-tar", new Pipe(job)));
    }

    private Future<Reply> importHorizon(Call call) {
        Permit.Admin permit = everywhere(call);
        QueryParameters query = call.query();
        return admin.importHorizon(permit, query.last(BadInput.ifMissing("at", query.take("at", Times::parseTime))))
                .map(Reply.json(new Imported(0)));
    }

    private Future<Reply> importEvents(Call call) {
        Permit.Admin permit = everywhere(call);
        QueryParameters query = call.query();
        boolean check = query.flag("check");
        query.done();
        return call.bytes(Archive.MAX_EVENTS_BYTES)
                .compose(file -> check ? admin.checkImport(permit, file) : admin.importEvents(permit, file))
                .map(appended -> Reply.json(new Imported(appended)));
    }
}
