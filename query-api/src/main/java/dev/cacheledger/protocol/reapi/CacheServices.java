package dev.cacheledger.protocol.reapi;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import com.google.protobuf.ByteString;
import dev.cacheledger.access.Caller;
import dev.cacheledger.access.Permit;
import dev.cacheledger.access.Role;
import dev.cacheledger.http.GrpcCall;
import dev.cacheledger.http.GrpcMethod;
import dev.cacheledger.http.GrpcRefusal;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Value;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.proto.reapi.GetActionResultRequest;
import dev.cacheledger.proto.reapi.GetCapabilitiesRequest;
import dev.cacheledger.proto.reapi.ServerCapabilities;
import dev.cacheledger.proto.reapi.UpdateActionResultRequest;
import dev.cacheledger.tools.bazel.ActionCache;
import dev.cacheledger.tools.bazel.Cas;
import io.vertx.core.Future;
import io.vertx.grpc.common.GrpcStatus;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;

/** The services Capabilities and ActionCache, and the way to the others. */
public record CacheServices(Cas cas, ActionCache actions) {
    static final String PACKAGE = "build.bazel.remote.execution.v2.";
    static final int ZSTD = 1;

    private static final int ABSOLUTE_SYMLINKS_ALLOWED = 2;

    public List<GrpcMethod> methods() {
        return Stream.of(
                        List.of(
                                GrpcMethod.unary(
                                                PACKAGE + "Capabilities",
                                                "GetCapabilities",
                                                GetCapabilitiesRequest.getDefaultInstance(),
                                                this::capabilities)
                                        .asPublic(),
                                GrpcMethod.of(
                                        PACKAGE + "ActionCache",
                                        "GetActionResult",
                                        GetActionResultRequest.getDefaultInstance(),
                                        this::get),
                                GrpcMethod.of(
                                        PACKAGE + "ActionCache",
                                        "UpdateActionResult",
                                        UpdateActionResultRequest.getDefaultInstance(),
                                        this::update)),
                        new StorageService(cas).methods(),
                        new ByteStreamService(cas).methods())
                .flatMap(List::stream)
                .toList();
    }

    /** An error here stops Bazel 4's build, so this needs neither a grant nor the log. */
    private Future<ServerCapabilities> capabilities(GrpcCall call, GetCapabilitiesRequest request) {

        return succeededFuture(ServerCapabilities.newBuilder()
                .setCache(ServerCapabilities.Cache.newBuilder()
                        .addAllDigestFunctions(Stream.of(DigestFunction.values())
                                .map(function -> function.number)
                                .toList())
                        .setUpdates(ServerCapabilities.Cache.Updates.newBuilder()
                                .setUpdateEnabled(shouldWrite(call, request.getInstanceName())))
                        .setMaxBatchTotalSizeBytes(StorageService.MAX_BATCH_BYTES)
                        .setSymlinkAbsolutePathStrategy(ABSOLUTE_SYMLINKS_ALLOWED)
                        .addSupportedCompressors(ZSTD)
                        .addSupportedBatchUpdateCompressors(ZSTD)
                        .setMaxCasBlobSizeBytes(cas.maxBytes()))
                .setExecution(ServerCapabilities.Execution.newBuilder().setExecEnabled(false))
                // Bazel refuses a server whose lowest version is above 2.0.
                .setLowApiVersion(ServerCapabilities.Version.newBuilder().setMajor(2))
                .setHighApiVersion(
                        ServerCapabilities.Version.newBuilder().setMajor(2).setMinor(3))
                .build());
    }

    /** A caller with a wrong token or instance name must try, or it would never learn why, nor ask its credential helper again. */
    private static boolean shouldWrite(GrpcCall call, String instance) {
        Caller caller = call.caller();
        try {
            return caller.may(Instance.parse(instance).namespace(), Role.WRITE)
                    || caller.proof() == Caller.Proof.UNKNOWN_TOKEN
                    || caller.proof() == Caller.Proof.ENDED_SESSION
                    || Provenance.isOldBazel(call);
        } catch (BadInput e) {
            return true;
        }
    }

    private Future<?> get(GrpcCall call, GetActionResultRequest request) {
        Instance instance = Instance.parse(request.getInstanceName());
        Permit.Read permit = new Permit.Read(Provenance.ofAction(call), instance.namespace());
        Digest action = DigestFunction.read(request.getDigestFunction(), request.getActionDigest())
                .digest();
        return actions.get(permit, instance.rest(), action, ActionCache.Encoding.PROTOBUF)
                .compose(found -> {
                    try (Value value = found.map(ActionCache.Result::value).orElse(null)) {
                        // One that is still arriving is too large to be a result.
                        if (value == null
                                || !value.isWhole()
                                || found.get().encoding() != ActionCache.Encoding.PROTOBUF) {
                            throw new GrpcRefusal(GrpcStatus.NOT_FOUND, "no result is cached for this action");
                        }
                        call.reserve(value.size());
                        return call.answer(IOUtils.readFully(value.stream(), (int) value.size()));
                    } catch (IOException e) {
                        return failedFuture(e);
                    }
                });
    }

    /** The result is stored as it came, so the fields that this server does not know are kept. */
    private Future<?> update(GrpcCall call, UpdateActionResultRequest request) {
        Instance instance = Instance.parse(request.getInstanceName());
        Permit.Write permit = new Permit.Write(Provenance.ofAction(call), instance.namespace(), null);
        Digest action = DigestFunction.read(request.getDigestFunction(), request.getActionDigest())
                .digest();
        ByteString result =
                BadInput.ifMissing("action_result", request.hasActionResult() ? request.getActionResult() : null);
        return actions.put(
                        permit,
                        instance.rest(),
                        action,
                        Body.of(GrpcCall.bufferOf(result)),
                        ActionCache.Encoding.PROTOBUF)
                .compose(outcome -> call.answer(result.toByteArray()));
    }
}
