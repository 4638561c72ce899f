package dev.cacheledger.http;

import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.api.Json;
import dev.cacheledger.api.Problem;
import dev.cacheledger.ledger.Value;
import io.netty.buffer.Unpooled;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.internal.buffer.BufferInternal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** An answer, not yet sent. A {@code HEAD} request gets the same headers, the true length among them, and no body. */
public final class Reply {
    public static final String BINARY = "application/octet-stream";

    private static final CharSequence SNIFFING = HttpHeaders.createOptimized("X-Content-Type-Options");
    private static final CharSequence NO_SNIFFING = HttpHeaders.createOptimized("nosniff");

    private interface Sender {
        Future<Void> send(HttpServerRequest request, boolean headersOnly);
    }

    private final int status;
    private final Sender body;
    private final Map<String, String> headers = new LinkedHashMap<>();
    private @Nullable Problem refusal;

    private Reply(int status, Sender body) {
        this.status = status;
        this.body = body;
    }

    public static Reply empty(int status) {
        return new Reply(
                status, (request, headersOnly) -> withLength(request, 0).end());
    }

    public static Reply bytes(int status, String type, byte[] bytes) {
        Sender body = (request, headersOnly) -> headersOnly
                ? withLength(request, bytes.length).end()
                : request.response().end(wrap(bytes));
        return new Reply(status, body).header("Content-Type", type);
    }

    public static Reply text(int status, String text) {
        return bytes(status, "text/plain; charset=utf-8", text.getBytes(UTF_8));
    }

    public static Reply json(Object document) {
        return json(200, document);
    }

    public static Reply json(int status, Object document) {
        return bytes(status, "application/json", Json.write(document));
    }

    /** Sends a body whose length is not known, and closes its source. */
    public static Reply chunks(String type, Chunks chunks) {
        Sender body = (request, headersOnly) -> succeededFuture()
                .compose(unused -> headersOnly
                        ? request.response().end()
                        : send(chunks, request.response().setChunked(true)))
                .andThen(unused -> chunks.close());
        return new Reply(200, body).header("Content-Type", type);
    }

    /** Sends a value, and closes it. */
    public static Reply value(Value value) {
        return value instanceof Value.InMemory inline
                ? bytes(200, BINARY, inline.bytes().toArray())
                : range(200, value, 0, value.size());
    }

    /** Sends a part of a value, and closes it. HTTP/2 puts bytes in frames, so there the kernel cannot send a file. */
    public static Reply range(int status, Value value, long offset, long length) {
        Sender body = (request, headersOnly) -> succeededFuture()
                .compose(unused -> {
                    if (headersOnly || length == 0) {
                        return withLength(request, length).end();
                    }
                    return value instanceof Value.InBlob stored
                                    && stored.isWhole()
                                    && request.version() != HttpVersion.HTTP_2
                            ? request.response().sendFile(stored.blob().channel(), offset, length)
                            : send(new ValueChunks(value, offset, length), withLength(request, length));
                })
                .andThen(unused -> value.close());
        return new Reply(status, body).header("Content-Type", BINARY);
    }

    /** A buffer on some bytes, which are not copied. */
    static Buffer wrap(byte[] bytes) {
        return BufferInternal.buffer(Unpooled.wrappedBuffer(bytes));
    }

    /** Gives up on a client that stops reading. In HTTP/2, other streams can keep its connection from going idle. */
    static Future<Void> timed(Future<Void> write) {
        return write.isComplete() ? write : write.timeout(Server.IDLE_SECONDS, TimeUnit.SECONDS);
    }

    private static HttpServerResponse withLength(HttpServerRequest request, long length) {
        return request.response().putHeader("Content-Length", String.valueOf(length));
    }

    private static Future<Void> send(Chunks chunks, HttpServerResponse response) {
        return chunks.sendTo(chunk -> timed(response.write(wrap(chunk)))).compose(unused -> response.end());
    }

    /** Sets a header, unless its value is null. */
    public Reply header(String name, @Nullable Object value) {
        if (value != null) {
            headers.put(name, value.toString());
        }
        return this;
    }

    /** Says what this answer stands for, to the request log. */
    public Reply refusing(Problem problem) {
        refusal = problem;
        return this;
    }

    @Nullable
    Problem refusal() {
        return refusal;
    }

    boolean closes() {
        return "close".equals(headers.get("Connection"));
    }

    int status() {
        return status;
    }

    Future<Void> send(HttpServerRequest request) {
        HttpServerResponse response = request.response().setStatusCode(status);
        response.headers().addAll(headers).add(SNIFFING, NO_SNIFFING);
        return body.send(request, request.method().equals(HttpMethod.HEAD));
    }
}
