package dev.cacheledger.protocol.admin;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.api.Archive;
import dev.cacheledger.api.Imported;
import dev.cacheledger.api.Json;
import dev.cacheledger.audit.ExportFilter;
import dev.cacheledger.audit.Exporter;
import dev.cacheledger.audit.Importer;
import dev.cacheledger.audit.Verifier;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Pipe;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import dev.cacheledger.wire.EventFiles;
import io.vertx.core.Future;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Each of these reaches beyond any scope, so a scoped token may use none. */
public final class AdminRoutes {
    private final Verifier verifier;
    private final Exporter exporter;
    private final Importer importer;
    private final Blobs blobs;

    public AdminRoutes(Verifier verifier, Exporter exporter, Importer importer, Blobs blobs) {
        this.verifier = verifier;
        this.exporter = exporter;
        this.importer = importer;
        this.blobs = blobs;
    }

    public List<Route> routes() {
        return List.of(
                Route.post("/v1/admin/verify", unscoped(this::verify)),
                Route.get("/v1/admin/export", unscoped(call -> export(call, null))),
                Route.get("/v1/ns/{namespace}/export", unscoped(call -> export(call, call.namespace()))),
                Route.post("/v1/admin/import/events", unscoped(this::importEvents)),
                Route.put("/v1/admin/import/blobs/{path...}", unscoped(this::importBlob)));
    }

    private static Function<Call, Future<Reply>> unscoped(Function<Call, Future<Reply>> handler) {
        return call -> {
            call.caller().requireUnscoped();
            return handler.apply(call);
        };
    }

    private Future<Reply> verify(Call call) {
        call.query().done();
        return succeededFuture(Reply.chunks(
                "application/jsonl",
                new Pipe(out -> verifier.run(line -> {
                    try {
                        out.write(Json.write(line));
                        out.write('\n');
                        out.flush();
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                }))));
    }

    private Future<Reply> export(Call call, @Nullable Namespace namespace) {
        QueryParameters query = call.query();
        ExportFilter filter = new ExportFilter(
                namespace, query.take("until", Times::parseTime), query.take("withoutWriter", Text::checkIdentifier));
        query.done();
        return succeededFuture(Reply.chunks("application/x-tar", new Pipe(out -> exporter.export(filter, out))));
    }

    /** With {@code check}, the archive's first file only asks whether the import may begin. */
    private Future<Reply> importEvents(Call call) {
        QueryParameters query = call.query();
        boolean check = query.flag("check");
        query.done();
        return call.bytes(Archive.MAX_EVENTS_BYTES)
                .compose(file -> blobs.blocking(() -> EventFiles.read(file)))
                .compose(events -> check ? importer.checkStart(events).map(0) : importer.append(events))
                .map(appended -> Reply.json(new Imported(appended)));
    }

    private Future<Reply> importBlob(Call call) {
        BlobKey key =
                BlobKey.fromPath(call.path("path")).orElseThrow(() -> new BadInput("path", "is not that of a blob"));
        return blobs.receive(
                call.body(blobs.maxBytes()),
                key.digest().algorithm(),
                blobs.maxBytes(),
                upload -> blobs.put(key, upload).map(Reply.json(new Imported(0))));
    }
}
