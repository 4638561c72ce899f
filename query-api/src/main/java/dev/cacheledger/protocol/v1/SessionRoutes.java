package dev.cacheledger.protocol.v1;

import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Caller;
import dev.cacheledger.access.Sessions;
import dev.cacheledger.api.JobVariables;
import dev.cacheledger.api.SessionRequest;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Resources;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.StrictJson;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Starting a session: in JSON, or for a runner that has only a shell and curl. They check their credentials themselves. */
public record SessionRoutes(Sessions sessions) {
    private static final int MAX_BODY_BYTES = 64 * 1024;
    private static final String TEXT = "text/plain; charset=utf-8";

    public List<Route> routes() {
        byte[] script = Resources.read(SessionRoutes.class, "env.sh");
        return Stream.of(
                        Route.post("/v1/sessions", this::start),
                        Route.post("/v1/sessions/env", this::exports),
                        Route.get("/env.sh", call -> succeededFuture(Reply.bytes(200, TEXT, script))))
                .map(route -> route.asPublic().always("Cache-Control", "no-store"))
                .toList();
    }

    private Future<Reply> start(Call call) {
        call.query().done();
        return call.bytes(MAX_BODY_BYTES)
                .map(body -> body.length == 0
                        ? new SessionRequest(null, null, null, null)
                        : StrictJson.read(body, SessionRequest.class))
                .compose(request -> sessions.start(call.credentials(), request))
                .map(Reply::json);
    }

    /** It takes parameters, since curl can quote those and a shell cannot quote JSON. A caller with no token gets only URLs. */
    private Future<Reply> exports(Call call) {
        QueryParameters query = call.query();
        String url = JobVariables.checkUrl(requireNonNullElse(query.text("url"), call.baseUrl()));
        SessionRequest request = query.last(new SessionRequest(
                query.take("namespace", (field, text) -> new Namespace(text)),
                query.text("run"),
                NativeParameters.labels(query),
                query.take("ttl", Times::parseDuration)));
        Future<Map<String, String>> variables = call.caller().proof() == Caller.Proof.NONE
                ? succeededFuture(
                        JobVariables.of(url, requireNonNullElse(request.namespace(), Namespace.DEFAULT), null))
                : sessions.start(call.credentials(), request)
                        .map(session -> JobVariables.of(url, session.namespace(), session));
        return variables.map(
                all -> Reply.bytes(200, TEXT, JobVariables.exports(all).getBytes(UTF_8)));
    }
}
