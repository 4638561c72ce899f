package dev.cacheledger.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Authenticator;
import dev.cacheledger.access.Caller;
import dev.cacheledger.access.Permit;
import dev.cacheledger.api.Headers;
import dev.cacheledger.ledger.Body;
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
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A request that has found its route. Its body is not read, or asked for, until a handler wants it. */
public final class Call {
    private static final int MAX_JSON_BYTES = 4 * 1024 * 1024;

    private final HttpServerRequest request;
    private final Map<String, String> path;
    private final Caller caller;
    private final @Nullable PublicUrl publicUrl;
    private final BodyBudget.Pair budgets;
    private BodyBudget.Share memory;

    Call(
            HttpServerRequest request,
            Map<String, String> path,
            Caller caller,
            BodyBudget.Pair budgets,
            boolean isPublic,
            @Nullable PublicUrl publicUrl) {
        this.publicUrl = publicUrl;
        this.budgets = budgets;
        this.memory = budgets.of(isPublic).new Share();
        this.request = request;
        this.path = path;
        this.caller = caller;
    }

    public Caller caller() {
        return caller;
    }

    /** For a route that takes more kinds of token than {@link #caller} knows. */
    public Authenticator.Credentials credentials() {
        return new HttpCredentials(request);
    }

    /** This server's public URL, or without one, its URL as the request spelled it. */
    public String baseUrl() {
        if (publicUrl != null) {
            return publicUrl.toString();
        }
        return ("https".equals(header("X-Forwarded-Proto")) ? "https" : request.scheme()) + "://"
                + RequestGuard.hostOf(request);
    }

    /** A handler takes its permit first, so that a caller without the role learns nothing else. */
    public Permit.Read reader() {
        return isHead() ? new Permit.Probe(caller, namespace()) : new Permit.Read(caller, namespace());
    }

    public Permit.Write writer() {
        return new Permit.Write(caller, namespace(), header(Headers.EVENT_ID));
    }

    public Permit.Review reviewer() {
        return new Permit.Review(caller, namespace(), header(Headers.EVENT_ID));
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

    public boolean has(String name) {
        return path.containsKey(name);
    }

    /** The path as it was sent, not decoded. */
    public String rawPath() {
        return requireNonNullElse(request.path(), "");
    }

    public QueryParameters query() {
        return new QueryParameters(request.query());
    }

    public @Nullable String header(String name) {
        return request.getHeader(name);
    }

    /** Completes if the client hangs up before it has its answer. */
    public Future<Void> abandoned() {
        Promise<Void> closed = Promise.promise();
        request.response().closeHandler(unused -> {
            if (!request.response().ended()) {
                closed.tryComplete();
            }
        });
        return closed.future();
    }

    public Body body() {
        return limit -> {
            requireWhole();
            return partialBody().open(limit);
        };
    }

    /** For a route that reads {@code Content-Range} itself. */
    public Body partialBody() {
        return limit -> {
            requireUnencoded("identity");
            return body(limit, BodyBudget.STREAM_BYTES);
        };
    }

    /** For a public route that has checked a secret of its own, whose caller then need not share memory with strangers. */
    public Call granted() {
        memory.release();
        memory = budgets.granted().new Share();
        return this;
    }

    private void requireWhole() {
        if (header("Content-Range") != null) {
            throw new BadInput("Content-Range", "is not supported; send the whole body in one request");
        }
    }

    /** For a route that also takes the {@code zstd} content coding. */
    public Body bodyOrZstd() {
        if (!list("Content-Encoding").equals("zstd")) {
            requireUnencoded("zstd");
            return body();
        }
        requireWhole();
        return new Body.Zstd(limit -> body(limit, BodyBudget.STREAM_BYTES));
    }

    /** An encoded body would be stored as it came. {@code accepted} is the coding to suggest. */
    private void requireUnencoded(String accepted) {
        String coding = list("Content-Encoding");
        if (!coding.isEmpty() && !coding.equals("identity")) {
            throw new HttpRefusal(
                    415,
                    "the Content-Encoding " + Text.quote(coding) + " is not supported here; use " + accepted,
                    Map.of("Accept-Encoding", accepted));
        }
    }

    /** {@code held} is the most of it that will be in memory at once. */
    private ReadStream<Buffer> body(long limit, long held) {
        if (!Set.of("", "chunked", "identity").contains(list("Transfer-Encoding"))) {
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
        memory.add(needed);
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
        requireWhole();
        requireUnencoded("identity");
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

    /** Reads the JSON body of a route that has no parameters, and answers with what {@code operation} gives for it. */
    public <T> Future<Reply> answerJson(Class<T> type, Function<T, Future<?>> operation) {
        query().done();
        return json(type).compose(request -> operation.apply(request).map(Reply::json));
    }

    /** Gives back the memory that the body was allowed. */
    void release() {
        memory.release();
    }
}
