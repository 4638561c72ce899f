package dev.cacheledger.protocol.actions;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import dev.cacheledger.access.Denied;
import dev.cacheledger.access.Permit;
import dev.cacheledger.api.Problem;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Problems;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.StrictJson;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.proto.actions.CreateRequest;
import dev.cacheledger.proto.actions.CreateResponse;
import dev.cacheledger.proto.actions.DownloadRequest;
import dev.cacheledger.proto.actions.DownloadResponse;
import dev.cacheledger.proto.actions.FinalizeRequest;
import dev.cacheledger.proto.actions.FinalizeResponse;
import dev.cacheledger.protocol.ToolReplies;
import dev.cacheledger.tools.actions.CacheKey;
import dev.cacheledger.tools.actions.Reservation;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;

/**
 * Version 2. A refusal has to be in the request's own type, so each route is public and takes its permit itself. The routes are
 * also at the root, since {@code @actions/cache} drops its URL's path.
 */
record TwirpRoutes(SignedUrls urls) {
    private static final String SERVICE = "/twirp/github.actions.results.api.v1.CacheService/";
    private static final String PROTOBUF = "application/protobuf";
    private static final int MAX_BODY_BYTES = 64 * 1024;

    private record TwirpError(String code, String msg) {}

    List<Route> routes() {
        return Stream.of("", "/actions/{namespace}")
                .flatMap(base -> Stream.of(
                        Route.post(base + SERVICE + "GetCacheEntryDownloadURL", this::find),
                        Route.post(base + SERVICE + "CreateCacheEntry", this::create),
                        Route.post(base + SERVICE + "FinalizeCacheEntryUpload", this::commit)))
                .map(route -> route.asPublic().refusingWith(TwirpRoutes::refuse))
                .toList();
    }

    private Future<Reply> find(Call call) {
        return read(call, DownloadRequest.newBuilder())
                .compose(request -> urls.cache()
                        .find(
                                new Permit.Read(call.caller(), namespaceOf(call)),
                                Stream.concat(Stream.of(request.getKey()), request.getRestoreKeysList().stream())
                                        .toList(),
                                request.getVersion()))
                .map(found -> reply(
                        call,
                        found.map(hit -> DownloadResponse.newBuilder()
                                        .setOk(true)
                                        .setMatchedKey(hit.key().key())
                                        .setSignedDownloadUrl(urls.toDownload(call, hit)))
                                .orElseGet(DownloadResponse::newBuilder)))
                .recover(failure -> failure instanceof Denied
                        ? succeededFuture(ToolReplies.inPlaceOf(failure, reply(call, DownloadResponse.newBuilder())))
                        : failedFuture(failure));
    }

    private Future<Reply> create(Call call) {
        return read(call, CreateRequest.newBuilder())
                .compose(request -> request.getKey().endsWith(ActionsRoutes.SCCACHE_CHECK)
                        ? succeededFuture(Optional.<Reservation>empty())
                        : urls.uploads().reserve(writer(call), new CacheKey(request.getKey(), request.getVersion()), 0))
                .map(reserved -> reserved.map(upload -> reply(
                                call,
                                CreateResponse.newBuilder()
                                        .setOk(true)
                                        .setSignedUploadUrl(urls.toUpload(call, upload))))
                        .orElseGet(() -> Reply.json(409, new TwirpError("already_exists", ActionsRoutes.TAKEN))))
                // The client knows these words, and would report a 403 as a race with another job.
                .recover(failure -> failure instanceof Denied
                        ? succeededFuture(ToolReplies.inPlaceOf(
                                failure,
                                reply(
                                        call,
                                        CreateResponse.newBuilder()
                                                .setMessage("cache write denied: " + failure.getMessage()))))
                        : failedFuture(failure));
    }

    private Future<Reply> commit(Call call) {
        Permit.Write permit = writer(call);
        return read(call, FinalizeRequest.newBuilder())
                .compose(request -> urls.uploads()
                        .find(permit, new CacheKey(request.getKey(), request.getVersion()))
                        .compose(upload -> urls.uploads()
                                .commit(permit, upload, request.getSizeBytes())
                                .map(unused -> reply(
                                        call,
                                        FinalizeResponse.newBuilder()
                                                .setOk(true)
                                                .setEntryId(upload.number())))));
    }

    private static Namespace namespaceOf(Call call) {
        return call.has("namespace") ? call.namespace() : call.caller().namespace();
    }

    private static Permit.Write writer(Call call) {
        return new Permit.Write(call.caller(), namespaceOf(call), null);
    }

    private static boolean isProtobuf(Call call) {
        return requireNonNullElse(call.header("Content-Type"), "").startsWith(PROTOBUF);
    }

    private static <B extends Message.Builder> Future<B> read(Call call, B request) {
        return call.bytes(MAX_BODY_BYTES).map(bytes -> {
            try {
                if (isProtobuf(call)) {
                    request.mergeFrom(bytes);
                } else {
                    JsonFormat.parser()
                            .ignoringUnknownFields()
                            .merge(StrictJson.read(bytes, JsonNode.class).toString(), request);
                }
                return request;
            } catch (InvalidProtocolBufferException e) {
                throw new BadInput("body", "is not this method's request");
            }
        });
    }

    private static Reply reply(Call call, Message.Builder answer) {
        return isProtobuf(call)
                ? Reply.bytes(200, PROTOBUF, answer.build().toByteArray())
                : Reply.bytes(
                        200,
                        "application/json",
                        Uncheck.get(() -> JsonFormat.printer()
                                        .preservingProtoFieldNames()
                                        .includingDefaultValueFields(Set.of(
                                                answer.getDescriptorForType().findFieldByName("ok")))
                                        .omittingInsignificantWhitespace()
                                        .print(answer))
                                .getBytes(UTF_8));
    }

    /** Twirp's errors are JSON whatever the request was. */
    private static Reply refuse(Throwable failure) {
        Problem problem = Problems.describe(failure);
        int status = ActionsRoutes.statusOf(problem);
        String code = switch (status) {
            case 401 -> "unauthenticated";
            case 403 -> "permission_denied";
            case 404 -> "not_found";
            case 429, 507 -> "resource_exhausted";
            case 500 -> "internal";
            default -> "invalid_argument";
        };
        return Reply.json(status, new TwirpError(code, problem.detail()));
    }
}
