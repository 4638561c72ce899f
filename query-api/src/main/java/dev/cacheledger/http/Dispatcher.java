package dev.cacheledger.http;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Caller;
import dev.cacheledger.model.Sizes;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes each request from its first line to the end of its answer. */
final class Dispatcher {
    /** A client that sends its whole body before it reads would see a reset, not our refusal, if we closed at once. */
    private static final long LINGER_MILLIS = 10_000;

    /** In HTTP/2, a request of any other method may have a body that no header announces. */
    private static final Set<HttpMethod> BODILESS = Set.of(HttpMethod.GET, HttpMethod.HEAD);

    private final Vertx vertx;
    private final Router router;
    private final Connections connections;
    private final BodyBudget.Pair budgets;

    private final RequestGuard guard;
    private final IdentityHashMap<Route, RequestTimers> timers = new IdentityHashMap<>();
    private final RequestTimers unrouted;
    private final RequestLog log;
    private final @Nullable PublicUrl publicUrl;

    Dispatcher(
            Vertx vertx,
            List<Route> routes,
            RequestGuard guard,
            Connections connections,
            BodyBudget.Pair budgets,
            Instruments instruments) {
        MeterRegistry meters = instruments.meters();
        this.log = instruments.log();
        this.budgets = budgets;
        this.connections = connections;
        routes.forEach(route -> timers.put(route, RequestTimers.ofRoute(route.toString(), meters)));
        this.guard = guard;
        this.vertx = vertx;
        this.publicUrl = guard.listening().publicUrl();
        this.router = new Router(routes, publicUrl == null ? "" : publicUrl.path());
        this.unrouted = RequestTimers.ofRoute("none", meters);
    }

    void handle(HttpServerRequest request) {
        long start = System.nanoTime();
        Connections.Watch watch = connections.of(request);
        watch.began(request);
        boolean hasBody = request.headers().contains(HttpHeaders.TRANSFER_ENCODING)
                || request.headers().contains(HttpHeaders.CONTENT_LENGTH)
                || (request.version() == HttpVersion.HTTP_2 && !BODILESS.contains(request.method()));
        if (hasBody || !request.method().equals(HttpMethod.GET)) {
            request.pause();
        }
        Route route = null;
        Future<Caller> caller = null;
        Future<Reply> reply;
        try {
            Router.Match match = router.find(request.method().name(), requireNonNullElse(request.path(), ""));
            route = match.route();
            caller = guard.admit(request, route.isPublic());
            reply = caller.compose(admitted -> call(request, match, admitted));
        } catch (RuntimeException e) {
            reply = failedFuture(e);
        }
        Route found = route;
        Future<Caller> asking = caller;
        reply.onComplete((answered, failure) -> {
            Reply answer = failure == null
                    ? answered
                    : found == null ? Problems.of(failure) : found.refusals().apply(failure);
            if (found != null) {
                found.headers().forEach(answer::header);
            }
            send(request, answer, hasBody).onComplete(unused -> {
                watch.ended(request);
                log.note(new Answered.Exchange(
                        request,
                        start,
                        asking == null ? null : asking.result(),
                        found == null || found.isPublic(),
                        answer.status(),
                        answer.refusal()));
            });
            (found == null ? unrouted : requireNonNull(timers.get(found)))
                    .record(answer.status(), System.nanoTime() - start);
        });
    }

    private Future<Reply> call(HttpServerRequest request, Router.Match match, Caller caller) {
        Call call = new Call(
                request, match.parameters(), caller, budgets, match.route().isPublic(), publicUrl);
        return succeededFuture(call).compose(match.route().handler()).andThen(unused -> call.release());
    }

    /** Answers what is not HTTP, or is past the limits on a request's head. */
    void handleInvalid(HttpServerRequest request) {
        Throwable cause = request.decoderResult().cause();
        Reply reply = cause instanceof TooLongHttpLineException
                ? Problems.plain(414, "the URL is longer than the limit of " + Sizes.format(Server.MAX_LINE_BYTES))
                : cause instanceof TooLongHttpHeaderException
                        ? Problems.plain(
                                431,
                                "the headers are longer than the limit of " + Sizes.format(Server.MAX_HEADER_BYTES))
                        : Problems.plain(400, "the request is not valid HTTP");
        log.note(new Answered.Exchange(request, System.nanoTime(), null, true, reply.status(), reply.refusal()));
        reply.header("Connection", "close")
                .send(request)
                .onComplete(unused -> request.connection().close());
    }

    private Future<Void> send(HttpServerRequest request, Reply reply, boolean hasBody) {
        boolean unread = !request.isEnded();
        // A client that still waits for "100 Continue" may never send its body, so the connection cannot be used again.
        boolean neverAsked = unread && hasBody && request.headers().contains("Expect");
        if (neverAsked) {
            reply.header("Connection", "close");
        }
        if (unread && hasBody) {
            long timer = vertx.setTimer(LINGER_MILLIS, unused -> Connections.abort(request));
            request.handler(dropped -> {})
                    .exceptionHandler(e -> vertx.cancelTimer(timer))
                    .endHandler(unused -> vertx.cancelTimer(timer));
        }
        Future<Void> done = succeededFuture()
                .compose(unused -> reply.send(request))
                .onComplete(sent -> {
                    boolean closes = neverAsked || (reply.closes() && !(unread && hasBody));
                    if (sent.failed() || (closes && request.version() != HttpVersion.HTTP_2)) {
                        Connections.abort(request);
                    }
                });
        if (unread && !request.isEnded()) {
            request.resume();
        }
        return done;
    }
}
