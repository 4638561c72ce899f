package dev.cacheledger.http;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.Caller;
import dev.cacheledger.api.Headers;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Change;
import dev.cacheledger.event.Event;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.ledger.StrictJson;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.streams.ReadStream;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A request that has found its route. Its body is not read, or asked for, until a handler wants it. */
public final class Call {
    private static final int MAX_JSON_BYTES = 4 * 1024 * 1024;

    private final HttpServerRequest request;
    private final Map<String, String> path;
    private final Caller caller;
    private final BodyBudget bodies;
    private long reserved;

    Call(HttpServerRequest request, Map<String, String> path, Caller caller, BodyBudget bodies) {
        this.bodies = bodies;
        this.request = request;
        this.path = path;
        this.caller = caller;
    }

    public Author author() {
        return caller.author();
    }

    /** For a demand that depends on the request's body. */
    public Caller caller() {
        return caller;
    }

    public boolean isHead() {
        return request.method().equals(HttpMethod.HEAD);
    }

    public Namespace namespace() {
        return new Namespace(path("namespace"));
    }

    public String path(String name) {
        return requireNonNull(path.get(name), name);
    }

    public QueryParameters query() {
        return new QueryParameters(request.query());
    }

    public @Nullable String header(String name) {
        return request.getHeader(name);
    }

    /** The event of this request: by its author, and under its {@code Idempotency-Key} if it has one. */
    public Event event(Change change) {
        String eventId = header(Headers.EVENT_ID);
        return eventId == null ? Event.of(author(), change) : new Event(eventId, author(), change, null);
    }

    /** Completes if the client hangs up before it has its answer. */
    public Future<Void> abandoned() {
        Promise<Void> closed = Promise.promise();
        request.response().closeHandler(unused -> closed.tryComplete());
        return closed.future();
    }

    /** The body, paused. One that says it is longer than {@code limit} is refused before it is sent. */
    public ReadStream<Buffer> body(long limit) {
        contentEncoding(Set.of());
        return encodedBody(limit);
    }

    /** Like {@link #body}, for a handler that decodes the {@link #contentEncoding} itself. */
    public ReadStream<Buffer> encodedBody(long limit) {
        return body(limit, BodyBudget.STREAM_BYTES);
    }

    /** The body's coding, if it has one. One that is not {@code supported} is refused, or it would be stored encoded. */
    public Optional<String> contentEncoding(Set<String> supported) {
        String coding = list("Content-Encoding");
        if (coding.isEmpty() || coding.equals("identity")) {
            return Optional.empty();
        } else if (supported.contains(coding)) {
            return Optional.of(coding);
        }
        String accepted = supported.isEmpty() ? "identity" : String.join(", ", supported);
        throw new HttpRefusal(
                415,
                "the Content-Encoding " + Text.quote(coding) + " is not supported here; use " + accepted,
                Map.of("Accept-Encoding", accepted));
    }

    /** {@code held} is the most of it that will be in memory at once. */
    private ReadStream<Buffer> body(long limit, long held) {
        if (header("Content-Range") != null) {
            throw new BadInput("Content-Range", "is not supported; send the whole body in one request");
        } else if (!list("Transfer-Encoding").matches("|chunked|identity")) {
            throw new BadInput("Transfer-Encoding", "only chunked is supported");
        }
        Checksums checksums = new Checksums(request.headers());
        String length = header("Content-Length");
        if (length != null && Long.parseLong(length) > limit) {
            throw Refusal.tooLarge("the body", limit);
        }
        if (request.response().closed()) {
            throw new Refusal(Refusal.Kind.CUT_OFF, "the upload was cut off");
        }
        long needed = length == null ? held : Math.min(held, 2 * Long.parseLong(length));
        bodies.take(needed);
        reserved += needed;
        if ("100-continue".equalsIgnoreCase(header("Expect"))) {
            request.headers().remove("Expect");
            request.response().writeContinue();
        }
        return checksums.guard(request);
    }

    private String list(String header) {
        return String.join(", ", request.headers().getAll(header)).toLowerCase(Locale.ROOT);
    }

    /** The whole body, in memory. */
    public Future<byte[]> bytes(int limit) {
        contentEncoding(Set.of());
        ReadStream<Buffer> body = body(limit, 2L * limit);
        Promise<byte[]> done = Promise.promise();
        Buffer whole = Buffer.buffer();
        body.exceptionHandler(e -> done.tryFail(Refusal.ofBrokenBody(e)));
        body.endHandler(unused -> done.tryComplete(whole.getBytes()));
        body.handler(chunk -> {
            if (whole.length() + chunk.length() > limit) {
                done.tryFail(Refusal.tooLarge("the body", limit));
            } else {
                whole.appendBuffer(chunk);
            }
        });
        body.resume();
        return done.future();
    }

    public <T> Future<T> json(Class<T> type) {
        return bytes(MAX_JSON_BYTES).map(bytes -> StrictJson.read(bytes, type));
    }

    /** Gives back the memory that the body was allowed. */
    void release() {
        bodies.give(reserved);
        reserved = 0;
    }
}
