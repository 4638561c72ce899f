package dev.cacheledger.protocol.reapi;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import com.github.luben.zstd.Zstd;
import com.google.protobuf.UnsafeByteOperations;
import dev.cacheledger.access.Permit;
import dev.cacheledger.http.GrpcCall;
import dev.cacheledger.http.GrpcMethod;
import dev.cacheledger.http.GrpcRefusal;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.proto.reapi.BatchReadBlobsRequest;
import dev.cacheledger.proto.reapi.BatchReadBlobsResponse;
import dev.cacheledger.proto.reapi.BatchUpdateBlobsRequest;
import dev.cacheledger.proto.reapi.BatchUpdateBlobsResponse;
import dev.cacheledger.proto.reapi.BlobStatus;
import dev.cacheledger.proto.reapi.FindMissingBlobsRequest;
import dev.cacheledger.proto.reapi.FindMissingBlobsResponse;
import dev.cacheledger.proto.reapi.GetTreeRequest;
import dev.cacheledger.reapi.BlobDigest;
import dev.cacheledger.tools.bazel.Cas;
import dev.cacheledger.tools.bazel.Directories;
import dev.cacheledger.tools.bazel.SizedDigest;
import io.vertx.core.Future;
import io.vertx.grpc.common.GrpcStatus;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The service ContentAddressableStorage. A batch fails as a whole only if it is too large, or its caller is refused. */
record StorageService(Cas cas) {
    /** Leaves room for the digests in the 4 MiB that clients take by default. */
    static final int MAX_BATCH_BYTES = 3 * 1024 * 1024;

    private static final String NAME = CacheServices.PACKAGE + "ContentAddressableStorage";
    private static final int MAX_DIGESTS = 50_000;
    /** About what the objects for one digest take. */
    private static final long DIGEST_BYTES = 400;

    private static final int UPLOADS_AT_ONCE = 8;

    List<GrpcMethod> methods() {
        return List.of(
                GrpcMethod.unary(
                        NAME, "FindMissingBlobs", FindMissingBlobsRequest.getDefaultInstance(), this::findMissing),
                GrpcMethod.unary(NAME, "BatchUpdateBlobs", BatchUpdateBlobsRequest.getDefaultInstance(), this::update),
                GrpcMethod.unary(NAME, "BatchReadBlobs", BatchReadBlobsRequest.getDefaultInstance(), this::read),
                GrpcMethod.of(NAME, "GetTree", GetTreeRequest.getDefaultInstance(), this::tree));
    }

    private Future<FindMissingBlobsResponse> findMissing(GrpcCall call, FindMissingBlobsRequest request) {
        Permit.Read permit = reader(call, request.getInstanceName());
        admit(call, request.getBlobDigestsCount(), LongStream.empty());
        List<BlobDigest> asked = request.getBlobDigestsList();
        return cas.promise(
                        permit,
                        asked.stream()
                                .map(digest -> DigestFunction.read(request.getDigestFunction(), digest))
                                .toList())
                .map(present -> FindMissingBlobsResponse.newBuilder()
                        .addAllMissingBlobDigests(IntStream.range(0, asked.size())
                                .filter(i -> !present.get(i))
                                .mapToObj(asked::get)
                                .toList())
                        .build());
    }

    private Future<BatchUpdateBlobsResponse> update(GrpcCall call, BatchUpdateBlobsRequest request) {
        Permit.Write permit = new Permit.Write(
                Provenance.ofRun(call),
                Instance.parse(request.getInstanceName()).namespace(),
                null);
        admit(
                call,
                request.getRequestsCount(),
                request.getRequestsList().stream()
                        .mapToLong(item -> item.getData().size()));
        return Futures.each(
                        request.getRequestsList(),
                        UPLOADS_AT_ONCE,
                        item -> succeededFuture()
                                .compose(unused -> cas.put(
                                        permit,
                                        DigestFunction.read(request.getDigestFunction(), item.getDigest()),
                                        bodyOf(item)))
                                .transform(result -> succeededFuture(BatchUpdateBlobsResponse.Item.newBuilder()
                                        .setDigest(item.getDigest())
                                        .setStatus(statusOf(result.cause()))
                                        .build())))
                .map(items -> BatchUpdateBlobsResponse.newBuilder()
                        .addAllResponses(items)
                        .build());
    }

    private static Body bodyOf(BatchUpdateBlobsRequest.Item item) {
        Body body = Body.of(GrpcCall.bufferOf(item.getData()));
        return switch (item.getCompressor()) {
            case 0 -> body;
            case CacheServices.ZSTD -> new Body.Zstd(body);
            default -> throw new BadInput("compressor", item.getCompressor() + " is not among the capabilities");
        };
    }

    private Future<BatchReadBlobsResponse> read(GrpcCall call, BatchReadBlobsRequest request) {
        Permit.Read permit = reader(call, request.getInstanceName());
        List<BlobDigest> asked = request.getDigestsList();
        call.reserve(2 * admit(call, asked.size(), asked.stream().mapToLong(BlobDigest::getSizeBytes)));
        List<Future<SizedDigest>> names = asked.stream()
                .map(digest ->
                        succeededFuture().map(unused -> DigestFunction.read(request.getDigestFunction(), digest)))
                .toList();
        boolean compress = request.getAcceptableCompressorsList().contains(CacheServices.ZSTD);
        return cas.read(
                        permit,
                        names.stream()
                                .filter(Future::succeeded)
                                .map(Future::result)
                                .toList())
                .map(found -> {
                    BatchReadBlobsResponse.Builder answer = BatchReadBlobsResponse.newBuilder();
                    for (int i = 0; i < asked.size(); i++) {
                        byte[] bytes = found.get(names.get(i).result());
                        BatchReadBlobsResponse.Item.Builder item =
                                answer.addResponsesBuilder().setDigest(asked.get(i));
                        item.setStatus(statusOf(
                                bytes != null
                                        ? null
                                        : requireNonNullElse(names.get(i).cause(), noBlob())));
                        if (bytes != null) {
                            item.setData(UnsafeByteOperations.unsafeWrap(compress ? Zstd.compress(bytes, 1) : bytes))
                                    .setCompressor(compress ? CacheServices.ZSTD : 0);
                        }
                    }
                    return answer.build();
                });
    }

    private Future<?> tree(GrpcCall call, GetTreeRequest request) {
        Permit.Read permit = reader(call, request.getInstanceName());
        SizedDigest root = DigestFunction.read(request.getDigestFunction(), request.getRootDigest());
        TreePages pages = new TreePages(call, request);
        return new Directories(cas)
                .walk(permit, root, pages::add)
                .compose(found -> found ? pages.end() : failedFuture(noBlob()));
    }

    private static Permit.Read reader(GrpcCall call, String instance) {
        return new Permit.Read(Provenance.ofRun(call), Instance.parse(instance).namespace());
    }

    /** Checks a batch against the limits, and returns its size. */
    private static long admit(GrpcCall call, int digests, LongStream sizes) {
        long bytes = sizes.map(size -> Math.max(0, Math.min(size, Integer.MAX_VALUE)))
                .sum();
        if (digests > MAX_DIGESTS) {
            throw new BadInput("digests", digests + " were given; the limit is " + MAX_DIGESTS);
        } else if (bytes > MAX_BATCH_BYTES) {
            throw Refusal.tooLarge("the batch", MAX_BATCH_BYTES);
        }
        call.reserve(digests * DIGEST_BYTES);
        return bytes;
    }

    static GrpcRefusal noBlob() {
        return new GrpcRefusal(GrpcStatus.NOT_FOUND, "there is no such blob");
    }

    private static BlobStatus statusOf(@Nullable Throwable failure) {
        if (failure == null) {
            return BlobStatus.getDefaultInstance();
        }
        GrpcRefusal refusal = GrpcRefusal.of(failure);
        return BlobStatus.newBuilder()
                .setCode(refusal.status().code)
                .setMessage(refusal.getMessage())
                .build();
    }
}
