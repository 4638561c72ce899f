package dev.cacheledger.http;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.query.Unavailable;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.internal.http.HttpServerRequestInternal;
import io.vertx.core.internal.http.HttpServerRequestWrapper;
import io.vertx.grpc.common.GrpcMessage;
import io.vertx.grpc.server.GrpcServerRequest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A call's messages, taken one at a time. Vert.x would queue sixteen of any size, and count none, so this stands between it and
 * the request: it charges each byte to the budget as it arrives, and pauses the request while a message waits.
 */
final class GrpcMessages extends HttpServerRequestWrapper {
    /** Room for the largest action result. */
    static final int MAX_BYTES = 8 * 1024 * 1024 + 64 * 1024;

    private static final int PREFIX_BYTES = 5;

    private final BodyBudget.Share memory;
    private final Queue<GrpcMessage> arrived = new ArrayDeque<>();
    private @Nullable Promise<Optional<byte[]>> taker;
    private @Nullable Throwable failure;
    private boolean ended;
    /** The bytes of the message that was taken last, and all after it. */
    private long held;

    private long lastTaken;

    GrpcMessages(HttpServerRequest request, BodyBudget budget) {
        super((HttpServerRequestInternal) request);
        this.memory = budget.new Share();
    }

    @Override
    public HttpServerRequest handler(Handler<Buffer> framing) {
        return super.handler(chunk -> {
            try {
                if (failure == null) {
                    hold(chunk.length());
                    framing.handle(chunk);
                }
            } catch (Unavailable overload) {
                fail(overload);
            } catch (UnsupportedOperationException e) {
                fail(new BadInput("grpc-encoding", "is missing, and a message is compressed"));
            }
        });
    }

    void listenTo(GrpcServerRequest<Buffer, Buffer> call) {
        call.messageHandler(message -> {
            arrived.add(message);
            advance();
        });
        call.endHandler(unused -> {
            ended = true;
            advance();
        });
        call.exceptionHandler(cause -> fail(Refusal.ofBrokenBody(cause)));
        call.invalidMessageHandler(unused -> fail(Refusal.tooLarge("a message", MAX_BYTES)));
    }

    /** Empty once the client has sent its last. */
    Future<Optional<byte[]>> next() {
        Promise<Optional<byte[]>> next = Promise.promise();
        taker = next;
        held -= lastTaken;
        lastTaken = 0;
        advance();
        if (taker != null) {
            resume();
        }
        return next.future();
    }

    /** Gives the memory back, and drops whatever else arrives. */
    void close() {
        fail(new Refusal(Refusal.Kind.CUT_OFF, "the call has ended"));
        memory.release();
        if (!isEnded()) {
            resume();
        }
    }

    /** A message is in memory twice: as it came, and as it was parsed. */
    private void hold(long bytes) {
        held += bytes;
        memory.resize(2 * held);
    }

    private void fail(Throwable cause) {
        failure = requireNonNullElse(failure, cause);
        advance();
    }

    private void advance() {
        Promise<Optional<byte[]>> waiting = taker;
        if (waiting == null) {
            if (failure == null && !arrived.isEmpty() && !isEnded()) {
                pause();
            }
        } else if (failure != null || ended || !arrived.isEmpty()) {
            taker = null;
            waiting.handle(
                    failure != null
                            ? failedFuture(failure)
                            : succeededFuture(Optional.ofNullable(arrived.poll()))
                                    .map(message -> message.map(this::bytesOf)));
        }
    }

    private byte[] bytesOf(GrpcMessage message) {
        byte[] bytes = message.payload().getBytes();
        lastTaken = PREFIX_BYTES + (long) bytes.length;
        if (!message.isCompressed()) {
            return bytes;
        }
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
            byte[] plain = in.readNBytes(MAX_BYTES + 1);
            if (plain.length > MAX_BYTES) {
                throw Refusal.tooLarge("a message", MAX_BYTES);
            }
            lastTaken += plain.length;
            hold(plain.length);
            return plain;
        } catch (IOException e) {
            throw new BadInput("grpc-encoding", "a compressed message must be gzip");
        }
    }
}
