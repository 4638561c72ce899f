package dev.cacheledger.protocol.turbo;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.cacheledger.access.Denied;
import dev.cacheledger.access.Permit;
import dev.cacheledger.api.Json;
import dev.cacheledger.api.Problem;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Problems;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.protocol.ToolReplies;
import dev.cacheledger.tools.ArchiveCache;
import io.vertx.core.Future;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One artifact for each task's hash and team. */
public record TurboRoutes(ArchiveCache cache) {
    private static final String BASE = "/turbo/{namespace}/v8/artifacts";
    private static final int MAX_JSON_BYTES = 4 * 1024 * 1024;
    private static final int MAX_HASHES = 50_000;

    @JsonIgnoreProperties(ignoreUnknown = true)
    private record Query(@Nullable List<@Nullable String> hashes) {}

    /** A problem document with the member that turbo reads in a 403. */
    private record Forbidden(@JsonUnwrapped Problem problem, Cause error) {}

    private record Cause(String code, String message) {}

    public List<Route> routes() {
        return Stream.of(
                        Route.get(
                                BASE + "/status",
                                call -> succeededFuture(call.reader()).map(Reply.json(Map.of("status", "enabled")))),
                        // The client's own tally of hits, which the ledger knows better.
                        Route.post(
                                BASE + "/events",
                                call -> succeededFuture(call.reader())
                                        .compose(unused -> call.bytes(MAX_JSON_BYTES))
                                        .map(Reply.empty(200))),
                        Route.post(BASE, this::query),
                        Route.get(BASE + "/{key}", this::get),
                        Route.put(BASE + "/{key}", this::put),
                        Route.of("OPTIONS", BASE, call -> preflight()).asPublic(),
                        Route.of("OPTIONS", BASE + "/{key}", call -> preflight())
                                .asPublic())
                .map(route -> route.refusingWith(TurboRoutes::refuse))
                .toList();
    }

    /** Without this header, {@code turbo --preflight} drops its token. No origin is allowed, so browsers stay out. */
    private static Future<Reply> preflight() {
        return succeededFuture(Reply.empty(200)
                .header("Access-Control-Allow-Methods", "GET, HEAD, PUT, POST")
                .header(
                        "Access-Control-Allow-Headers",
                        "Authorization, Content-Type, User-Agent, " + String.join(", ", Artifact.HEADERS)));
    }

    private Future<Reply> get(Call call) {
        return ToolReplies.download(cache.get(call.reader(), keys(call).apply(call.path("key"))), served -> {
            Reply reply = Reply.value(served.value());
            Artifact.headersOf(served.content()).forEach(reply::header);
            return reply;
        });
    }

    private Future<Reply> put(Call call) {
        return ToolReplies.upload(cache.put(
                call.writer(), keys(call).apply(call.path("key")), call.body(), Artifact.metadataFrom(call::header)));
    }

    /** Describes each artifact that is there, and gives null for the others. */
    private Future<Reply> query(Call call) {
        Permit.Read permit = call.reader();
        Function<String, Map<String, String>> keys = keys(call);
        return call.json(Query.class)
                .map(TurboRoutes::hashesIn)
                .compose(hashes -> cache.findAll(
                                permit, hashes.stream().map(keys).toList())
                        .map(found -> {
                            Map<String, @Nullable Artifact> artifacts = new LinkedHashMap<>();
                            for (int i = 0; i < hashes.size(); i++) {
                                artifacts.put(
                                        hashes.get(i),
                                        found.get(i).map(Artifact::of).orElse(null));
                            }
                            return Reply.json(artifacts);
                        }));
    }

    private static List<String> hashesIn(Query query) {
        if (query.hashes == null || query.hashes.size() > MAX_HASHES) {
            throw new BadInput("hashes", "must be a list of at most " + MAX_HASHES + " hashes");
        }
        return query.hashes.stream().map(hash -> requireNonNullElse(hash, "")).toList();
    }

    /** The key of each hash, for the request's team. */
    private static Function<String, Map<String, String>> keys(Call call) {
        QueryParameters query = call.query();
        Optional<String> team = Stream.of(query.text("slug"), query.text("teamId"))
                .filter(text -> text != null && !text.isEmpty())
                .findFirst();
        return text -> {
            String hash = ToolReplies.taskHash(text);
            return team.isEmpty() ? Map.of("key", hash) : Map.of("key", hash, "team", team.get());
        };
    }

    private static Reply refuse(Throwable failure) {
        if (failure instanceof Denied denied && denied.kind() == Denied.Kind.FORBIDDEN) {
            Problem problem = Problems.describe(failure);
            Forbidden body = new Forbidden(problem, new Cause("forbidden", problem.detail()));
            return Reply.bytes(403, Problem.MEDIA_TYPE, Json.write(body));
        }
        return Problems.of(failure);
    }
}
