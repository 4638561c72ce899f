package dev.cacheledger.protocol.actions;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import dev.cacheledger.access.Denied;
import dev.cacheledger.access.Permit;
import dev.cacheledger.api.Problem;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Problems;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.StrictJson;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.protocol.ToolReplies;
import dev.cacheledger.tools.actions.CacheKey;
import dev.cacheledger.tools.actions.Reservation;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Version 1, which GitHub Enterprise Server, Gitea and Forgejo use. */
record RestRoutes(SignedUrls urls) {
    private static final String BASE = "/actions/{namespace}/_apis/artifactcache/";
    private static final Pattern RANGE = Pattern.compile("bytes (\\d{1,18})-\\d{1,18}/(\\*|\\d{1,18})");
    private static final int MAX_BODY_BYTES = 64 * 1024;

    @JsonIgnoreProperties(ignoreUnknown = true)
    private record Reserve(@Nullable String key, @Nullable String version, long cacheSize) {}

    @JsonIgnoreProperties(ignoreUnknown = true)
    private record Commit(long size) {}

    private record Found(String cacheKey, String scope, String archiveLocation) {}

    private record Reserved(long cacheId) {}

    /** BuildKit looks for {@code AlreadyExists} in the type. */
    private record Refused(String typeKey, String message) {}

    List<Route> routes() {
        return Stream.concat(
                        Stream.of(Route.get(BASE + "cache", this::find).refusingWith(RestRoutes::miss)),
                        Stream.of(
                                        // It is public so that sccache's check passes with any token.
                                        Route.post(BASE + "caches", this::reserve)
                                                .asPublic(),
                                        Route.of("PATCH", BASE + "caches/{id}", this::upload),
                                        Route.post(BASE + "caches/{id}", this::commit))
                                .map(route -> route.refusingWith(RestRoutes::refuse)))
                .toList();
    }

    private Future<Reply> find(Call call) {
        Permit.Read permit = call.reader();
        QueryParameters query = call.query();
        return urls.cache()
                .find(permit, List.of(query.required("keys").split(",", -1)), query.required("version"))
                .map(found -> found.map(hit -> Reply.json(
                                new Found(hit.key().key(), hit.namespace().name(), urls.toDownload(call, hit))))
                        .orElseGet(() -> Reply.empty(204)));
    }

    private Future<Reply> reserve(Call call) {
        return call.bytes(MAX_BODY_BYTES)
                .map(bytes -> StrictJson.read(bytes, Reserve.class))
                .compose(request -> {
                    CacheKey key = new CacheKey(
                            BadInput.ifMissing("key", request.key), BadInput.ifMissing("version", request.version));
                    return key.key().endsWith(ActionsRoutes.SCCACHE_CHECK)
                            ? succeededFuture(Optional.<Reservation>empty())
                            : urls.uploads().reserve(call.writer(), key, request.cacheSize);
                })
                .map(reserved -> reserved.map(upload -> Reply.json(201, new Reserved(upload.number())))
                        .orElseGet(() -> Reply.json(
                                409, new Refused("ArtifactCacheItemAlreadyExistsException", ActionsRoutes.TAKEN))));
    }

    private Future<Reply> upload(Call call) {
        Permit.Write permit = call.writer();
        Matcher range = RANGE.matcher(requireNonNullElse(call.header("Content-Range"), ""));
        if (!range.matches()) {
            throw new BadInput("Content-Range", "must look like bytes 0-99/*");
        }
        return reservation(call, permit)
                .compose(upload ->
                        urls.uploads().putAt(permit, upload, Long.parseLong(range.group(1)), call.partialBody()))
                .map(Reply.empty(204));
    }

    private Future<Reply> commit(Call call) {
        Permit.Write permit = call.writer();
        return call.json(Commit.class)
                .compose(request -> reservation(call, permit)
                        .compose(upload -> urls.uploads().commit(permit, upload, request.size)))
                .map(Reply.empty(204));
    }

    private Future<Reservation> reservation(Call call, Permit.Write permit) {
        return urls.uploads()
                .find(
                        permit,
                        Long.parseLong(
                                ToolReplies.check("id", call.path("id"), id -> id.matches("\\d{1,16}"), "a cacheId")));
    }

    private static Reply miss(Throwable failure) {
        return failure instanceof Denied ? ToolReplies.inPlaceOf(failure, Reply.empty(204)) : refuse(failure);
    }

    private static Reply refuse(Throwable failure) {
        Problem problem = Problems.describe(failure);
        return Reply.json(
                ActionsRoutes.statusOf(problem), new Refused(problem.title().replace(" ", ""), problem.detail()));
    }
}
