package dev.cacheledger.http;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Caller;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.grpc.common.GrpcMessageDecoder;
import io.vertx.grpc.common.GrpcMessageEncoder;
import io.vertx.grpc.common.ServiceMethod;
import io.vertx.grpc.common.ServiceName;
import io.vertx.grpc.server.GrpcServer;
import io.vertx.grpc.server.GrpcServerOptions;
import io.vertx.grpc.server.GrpcServerRequest;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;

/** Takes each gRPC call from its headers to its status. Each event loop has its own. */
final class GrpcDispatcher {
    private static final Set<String> TYPES = Set.of("application/grpc", "application/grpc+proto");

    private record Known(GrpcMethod method, RequestTimers timers) {}

    private final GrpcServer server;
    private final Map<String, Known> byPath = new HashMap<>();
    private final RequestGuard guard;
    private final RequestLog log;
    private final Connections connections;
    private final BodyBudget.Pair budgets;
    /** Vert.x makes a call of a request at once, and leaves it here. */
    private final Queue<GrpcServerRequest<Buffer, Buffer>> made = new ArrayDeque<>();

    GrpcDispatcher(
            Vertx vertx,
            List<GrpcMethod> methods,
            RequestGuard guard,
            Connections connections,
            BodyBudget.Pair budgets,
            Instruments instruments) {
        this.log = instruments.log();
        this.guard = guard;
        this.connections = connections;
        this.budgets = budgets;
        this.server = GrpcServer.server(vertx, new GrpcServerOptions().setMaxMessageSize(GrpcMessages.MAX_BYTES));
        for (GrpcMethod method : methods) {
            byPath.put("/" + method, new Known(method, RequestTimers.ofGrpc(method.name(), instruments.meters())));
            server.callHandler(
                    ServiceMethod.server(
                            ServiceName.create(method.service()),
                            method.name(),
                            GrpcMessageEncoder.IDENTITY,
                            GrpcMessageDecoder.IDENTITY),
                    made::add);
        }
    }

    static boolean isCall(HttpServerRequest request) {
        return request.version() == HttpVersion.HTTP_2
                && request.method().equals(HttpMethod.POST)
                && TYPES.contains(requireNonNullElse(request.getHeader(HttpHeaders.CONTENT_TYPE), ""));
    }

    void handle(HttpServerRequest request) {
        Connections.Watch watch = connections.of(request);
        watch.began(request);
        request.response().closeHandler(unused -> watch.ended(request));
        Known known = byPath.get(request.path());
        if (known == null) {
            // Vert.x answers UNIMPLEMENTED.
            server.handle(request);
            return;
        }
        long start = System.nanoTime();
        request.pause();
        Future<Caller> caller = succeededFuture().compose(unused -> guard.admit(request, known.method.isPublic()));
        caller.onComplete(unused -> {
            GrpcCall call = callOf(request, caller);
            call.serve(known.method, request).onSuccess(status -> {
                known.timers.record(status.code, System.nanoTime() - start);
                log.note(new Answered.Exchange(request, start, caller.result(), false, status.code, call.problem()));
            });
        });
    }

    private GrpcCall callOf(HttpServerRequest request, Future<Caller> caller) {
        // The namespace is in the message, so a stranger's has to be read before it can be refused.
        BodyBudget budget = budgets.of(caller.failed()
                || !(caller.result().identified() || caller.result().proof() == Caller.Proof.NOT_NEEDED));
        GrpcMessages messages = new GrpcMessages(request, budget);
        server.handle(messages);
        GrpcServerRequest<Buffer, Buffer> call = made.remove();
        messages.listenTo(call);
        return new GrpcCall(call, messages, caller, budget.new Share());
    }
}
