package dev.cacheledger.http;

import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.api.Json;
import dev.cacheledger.blob.Blob;
import dev.cacheledger.ledger.Value;
import io.netty.buffer.Unpooled;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.internal.buffer.BufferInternal;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An answer, not yet sent. A {@code HEAD} request gets the same headers, the true length among them, and no body. */
public final class Reply {
    public static final String BINARY = "application/octet-stream";

    private static final CharSequence SNIFFING = HttpHeaders.createOptimized("X-Content-Type-Options");
    private static final CharSequence NO_SNIFFING = HttpHeaders.createOptimized("nosniff");

    private interface Sender {
        Future<Void> send(HttpServerResponse response, boolean headersOnly);
    }

    private final int status;
    private final Sender body;
    private final Map<String, String> headers = new LinkedHashMap<>();

    private Reply(int status, Sender body) {
        this.status = status;
        this.body = body;
    }

    public static Reply empty(int status) {
        return new Reply(
                status,
                (response, headersOnly) ->
                        response.putHeader("Content-Length", "0").end());
    }

    public static Reply bytes(int status, String type, byte[] bytes) {
        Sender body = (response, headersOnly) -> headersOnly
                ? response.putHeader("Content-Length", String.valueOf(bytes.length))
                        .end()
                : response.end(BufferInternal.buffer(Unpooled.wrappedBuffer(bytes)));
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

    /** Sends a blob from its file, and closes it. */
    private static Reply blob(Blob blob) {
        long size = blob.info().size();
        Sender body = (response, headersOnly) -> succeededFuture()
                .compose(unused -> headersOnly || size == 0
                        ? response.putHeader("Content-Length", String.valueOf(size))
                                .end()
                        : response.sendFile(blob.channel(), 0, size))
                .andThen(unused -> blob.close());
        return new Reply(200, body).header("Content-Type", BINARY);
    }

    /** Sends a body whose length is not known, and closes its source. */
    public static Reply chunks(String type, Chunks chunks) {
        Sender body = (response, headersOnly) -> succeededFuture()
                .compose(unused -> headersOnly ? response.end() : Chunks.send(chunks, response))
                .andThen(unused -> chunks.close());
        return new Reply(200, body).header("Content-Type", type);
    }

    /** Sends a value, and closes it. */
    public static Reply value(Value value) {
        return value instanceof Value.InBlob stored
                ? blob(stored.blob())
                : bytes(200, BINARY, ((Value.InMemory) value).bytes().toArray());
    }

    /** Sets a header, unless its value is null. */
    public Reply header(String name, @Nullable Object value) {
        if (value != null) {
            headers.put(name, value.toString());
        }
        return this;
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
        return body.send(response, request.method().equals(HttpMethod.HEAD));
    }
}
