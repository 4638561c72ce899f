package dev.cacheledger.protocol.reapi;

import static io.vertx.core.Future.succeededFuture;

import com.google.protobuf.UnsafeByteOperations;
import dev.cacheledger.access.Permit;
import dev.cacheledger.http.Chunks;
import dev.cacheledger.http.GrpcCall;
import dev.cacheledger.http.GrpcMethod;
import dev.cacheledger.http.GrpcRefusal;
import dev.cacheledger.http.ValueChunks;
import dev.cacheledger.http.ZstdChunks;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Value;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.proto.reapi.QueryWriteStatusRequest;
import dev.cacheledger.proto.reapi.QueryWriteStatusResponse;
import dev.cacheledger.proto.reapi.ReadRequest;
import dev.cacheledger.proto.reapi.ReadResponse;
import dev.cacheledger.proto.reapi.WriteRequest;
import dev.cacheledger.proto.reapi.WriteResponse;
import dev.cacheledger.tools.bazel.Cas;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.grpc.common.GrpcStatus;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Blobs of any size, as streams. A write cannot be resumed: it has either left the whole blob, or nothing. */
record ByteStreamService(Cas cas) {
    private static final String NAME = "google.bytestream.ByteStream";

    List<GrpcMethod> methods() {
        return List.of(
                GrpcMethod.of(NAME, "Read", ReadRequest.getDefaultInstance(), this::read),
                GrpcMethod.unary(NAME, "Write", WriteRequest.getDefaultInstance(), this::write),
                GrpcMethod.unary(NAME, "QueryWriteStatus", QueryWriteStatusRequest.getDefaultInstance(), this::status));
    }

    private Future<?> read(GrpcCall call, ReadRequest request) {
        ResourceName name = ResourceName.toRead(request.getResourceName());
        Permit.Read permit = new Permit.Read(Provenance.ofRun(call), name.namespace());
        long offset = request.getReadOffset();
        long limit = request.getReadLimit();
        long left = name.blob().size() - offset;
        if (offset < 0 || left < 0) {
            throw new GrpcRefusal(GrpcStatus.OUT_OF_RANGE, "read_offset must be from 0 to the blob's size");
        } else if (limit < 0 || (limit > 0 && name.compressed())) {
            throw new BadInput("read_limit", "must not be negative, and must be 0 for a compressed blob");
        }
        call.reserve(Math.min(left, ValueChunks.CHUNK_BYTES) * 2);
        return cas.open(permit, name.blob()).compose(found -> {
            Value value = found.orElseThrow(StorageService::noBlob);
            Chunks chunks = name.compressed()
                    ? new ZstdChunks(value, offset)
                    : new ValueChunks(value, offset, limit == 0 ? left : Math.min(left, limit));
            return chunks.sendTo(chunk -> call.send(ReadResponse.newBuilder()
                            .setData(UnsafeByteOperations.unsafeWrap(chunk))
                            .build()))
                    .andThen(unused -> chunks.close());
        });
    }

    private Future<WriteResponse> write(GrpcCall call, WriteRequest first) {
        ResourceName name = ResourceName.toWrite(first.getResourceName());
        Permit.Write permit = new Permit.Write(Provenance.ofRun(call), name.namespace(), null);
        return exists(permit, name)
                .compose(exists -> {
                    if (exists) {
                        return succeededFuture(
                                name.compressed() ? -1 : name.blob().size());
                    }
                    call.reserve(2 * Math.min(name.blob().size(), ValueChunks.CHUNK_BYTES));
                    WriteStream stream = new WriteStream(call, first);
                    Body body = Body.pulling(stream::next);
                    return cas.put(permit, name.blob(), name.compressed() ? new Body.Zstd(body) : body)
                            .map(unused -> stream.offset);
                })
                .map(committed ->
                        WriteResponse.newBuilder().setCommittedSize(committed).build());
    }

    private Future<QueryWriteStatusResponse> status(GrpcCall call, QueryWriteStatusRequest request) {
        ResourceName name = ResourceName.toWrite(request.getResourceName());
        return exists(new Permit.Read(call.caller(), name.namespace()), name)
                .map(exists -> QueryWriteStatusResponse.newBuilder()
                        .setCommittedSize(exists ? name.blob().size() : 0)
                        .setComplete(exists)
                        .build());
    }

    private Future<Boolean> exists(Permit.Read permit, ResourceName name) {
        return cas.promise(permit, List.of(name.blob())).map(present -> present.get(0));
    }

    /** The data of a write's messages, each checked against those before it. */
    private static final class WriteStream {
        private final GrpcCall call;
        private final String name;
        private @Nullable WriteRequest first;
        private long offset;
        private boolean finished;

        WriteStream(GrpcCall call, WriteRequest first) {
            this.call = call;
            this.name = first.getResourceName();
            this.first = first;
        }

        Future<Optional<Buffer>> next() {
            if (finished) {
                return succeededFuture(Optional.empty());
            }
            return (first != null ? succeededFuture(Optional.of(first)) : call.next(WriteRequest.getDefaultInstance()))
                    .map(message -> Optional.of(
                            dataOf(message.orElseThrow(() -> new BadInput("finish_write", "was never sent")))));
        }

        private Buffer dataOf(WriteRequest message) {
            if (!message.getResourceName().isEmpty()
                    && !message.getResourceName().equals(name)) {
                throw new BadInput("resource_name", "changed in the middle of a write");
            } else if (message.getWriteOffset() != offset) {
                throw new BadInput(
                        "write_offset", "is " + message.getWriteOffset() + ", and " + offset + " bytes have come");
            }
            first = null;
            offset += message.getData().size();
            finished = message.getFinishWrite();
            return GrpcCall.bufferOf(message.getData());
        }
    }
}
