package dev.cacheledger.http;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.UnsafeByteOperations;
import dev.cacheledger.access.Caller;
import dev.cacheledger.api.Problem;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.tools.bazel.FieldLimit;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.grpc.common.GrpcStatus;
import io.vertx.grpc.server.GrpcServerRequest;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A gRPC call that has found its method. Its messages are not read until a handler wants them. */
public final class GrpcCall {
    private final GrpcServerRequest<Buffer, Buffer> request;
    private final GrpcMessages messages;
    private final Future<Caller> caller;
    private final BodyBudget.Share memory;
    private boolean answered;
    private @Nullable Problem problem;

    GrpcCall(
            GrpcServerRequest<Buffer, Buffer> request,
            GrpcMessages messages,
            Future<Caller> caller,
            BodyBudget.Share memory) {
        this.request = request;
        this.messages = messages;
        this.caller = caller;
        this.memory = memory;
    }

    public Caller caller() {
        return caller.result();
    }

    public @Nullable String header(String name) {
        return request.headers().get(name);
    }

    /** Sets memory aside until the call ends, or throws if the node has too little left. */
    public void reserve(long bytes) {
        memory.add(bytes);
    }

    public <T extends Message> Future<T> first(T prototype) {
        return next(prototype).map(message -> BadInput.ifMissing("the request", message.orElse(null)));
    }

    /** The next message, of the type of {@code prototype}. Empty once the client has sent its last. */
    public <T extends Message> Future<Optional<T>> next(T prototype) {
        return messages.next().map(message -> message.map(bytes -> parse(prototype, bytes)));
    }

    /** Sends one of a stream of answers, and completes once it has left. */
    public Future<Void> send(Message answer) {
        return sent(request.response().write(Reply.wrap(answer.toByteArray())));
    }

    /** Sends the only answer, and ends the call. */
    public Future<Void> answer(Message answer) {
        return answer(answer.toByteArray());
    }

    public Future<Void> answer(byte[] answer) {
        answered = true;
        return sent(request.response().end(Reply.wrap(answer)));
    }

    public static Buffer bufferOf(ByteString bytes) {
        return Reply.wrap(bytes.toByteArray());
    }

    /** Runs the method, unless the caller was turned away, and sends the status. */
    Future<GrpcStatus> serve(GrpcMethod method, HttpServerRequest http) {
        return caller.compose(admitted -> method.handler().apply(this)).transform(result -> {
            messages.close();
            memory.release();
            if (result.failed()
                    && (answered
                            || (result.cause() instanceof GrpcRefusal refusal
                                    && refusal.status() == GrpcStatus.CANCELLED)
                            || http.response().closed())) {
                Connections.abort(http);
                return succeededFuture(GrpcStatus.CANCELLED);
            } else if (result.failed()) {
                GrpcRefusal refusal = GrpcRefusal.of(result.cause());
                problem = refusal.problem();
                request.response()
                        .status(refusal.status())
                        .statusMessage(refusal.getMessage())
                        .end();
                return succeededFuture(refusal.status());
            } else if (!answered) {
                request.response().end();
            }
            return succeededFuture(GrpcStatus.OK);
        });
    }

    /** Why the call was refused, if it was. */
    @Nullable
    Problem problem() {
        return problem;
    }

    private static Future<Void> sent(Future<Void> write) {
        return Reply.timed(write)
                .recover(unused -> failedFuture(new GrpcRefusal(GrpcStatus.CANCELLED, "the answer was not read")));
    }

    @SuppressWarnings("unchecked") // A message's parser makes messages of its type.
    private static <T extends Message> T parse(T prototype, byte[] bytes) {
        try {
            CodedInputStream in = UnsafeByteOperations.unsafeWrap(
                            FieldLimit.check(prototype.getDescriptorForType(), bytes))
                    .newCodedInput();
            in.enableAliasing(true);
            return (T) prototype.getParserForType().parseFrom(in);
        } catch (InvalidProtocolBufferException e) {
            throw new BadInput(
                    "the request",
                    "is not a " + prototype.getDescriptorForType().getName());
        }
    }
}
