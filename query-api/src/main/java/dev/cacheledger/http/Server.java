package dev.cacheledger.http;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.Authenticator;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.http.Http2Settings;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.ServerSSLOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.core.net.TrustOptions;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Listens on one port for HTTP/1.1, HTTP/2 and gRPC, with an event loop for each processor. */
public final class Server implements AutoCloseable {
    /** Room for the longest key with every byte percent-encoded. */
    static final int MAX_LINE_BYTES = 96 * 1024;

    static final int MAX_HEADER_BYTES = 64 * 1024;

    static final int IDLE_SECONDS = 120;
    private static final int MAX_STREAMS = 128;
    /** What a client may send ahead on one stream of HTTP/2. A connection may have four times as much on its way. */
    private static final int WINDOW_BYTES = 1024 * 1024;
    /** Bazel resets a stream for each upload that proves needless, and Netty takes 200 resets in 30 seconds for an attack. */
    private static final int MAX_RESETS = 20_000;

    private static final Duration DRAIN = Duration.ofSeconds(30);

    private final @Nullable ServerSSLOptions ssl;
    private final List<HttpServer> listeners = new CopyOnWriteArrayList<>();

    /** Blocks until the port is bound. {@code vertx} must be on an {@link AcceptingTransport}. With port 0, any free one is. */
    public Server(
            Vertx vertx,
            ListenSettings listening,
            List<Route> routes,
            List<GrpcMethod> methods,
            Authenticator authenticator,
            Duration slowAfter,
            Instruments instruments) {
        InetSocketAddress address = listening.address();
        Connections connections = new Connections(vertx, slowAfter);
        RequestGuard guard = new RequestGuard(authenticator, listening);
        BodyBudget.Pair budgets = BodyBudget.Pair.ofThisHeap();
        Dispatcher dispatcher = new Dispatcher(vertx, routes, guard, connections, budgets, instruments);
        SocketAddress local = address.getPort() == 0
                ? SocketAddress.sharedRandomPort(1, address.getHostString())
                : SocketAddress.inetSocketAddress(address.getPort(), address.getHostString());
        HttpServerOptions options = new HttpServerOptions()
                // With the other implementation, a few streams that are not being read hold up their whole connection.
                .setHttp2MultiplexImplementation(true)
                .setInitialSettings(new Http2Settings()
                        .setMaxConcurrentStreams(MAX_STREAMS)
                        .setInitialWindowSize(WINDOW_BYTES)
                        .setMaxFrameSize(256 * 1024)
                        .setMaxHeaderListSize(MAX_LINE_BYTES + MAX_HEADER_BYTES))
                .setHttp2ConnectionWindowSize(4 * WINDOW_BYTES)
                .setHttp2RstFloodMaxRstFramePerWindow(MAX_RESETS)
                .setPerFrameWebSocketCompressionSupported(false)
                .setPerMessageWebSocketCompressionSupported(false)
                .setMaxInitialLineLength(MAX_LINE_BYTES)
                .setMaxHeaderSize(MAX_HEADER_BYTES)
                .setMaxChunkSize(256 * 1024)
                .setAcceptBacklog(4096)
                .setIdleTimeout(IDLE_SECONDS);
        Tls tls = listening.tls();
        if (tls != null) {
            options.setSsl(true).setUseAlpn(true);
            present(tls, options.getSslOptions());
        }
        this.ssl = options.getSslOptions();
        Supplier<VerticleBase> listener = () -> new VerticleBase() {
            @Override
            public Future<?> start() {
                GrpcDispatcher grpc = new GrpcDispatcher(vertx, methods, guard, connections, budgets, instruments);
                return vertx.createHttpServer(options)
                        .connectionHandler(connections::accept)
                        .requestHandler(request -> {
                            if (GrpcDispatcher.isCall(request)) {
                                grpc.handle(request);
                            } else {
                                dispatcher.handle(request);
                            }
                        })
                        .invalidRequestHandler(dispatcher::handleInvalid)
                        .exceptionHandler(clientWentAway -> {})
                        .listen(local)
                        .onSuccess(listeners::add);
            }
        };
        vertx.deployVerticle(
                        listener,
                        new DeploymentOptions()
                                .setInstances(Runtime.getRuntime().availableProcessors()))
                .await();
    }

    /** New connections get these certificates, and those that are open keep theirs. */
    public void renew(Tls tls) {
        ServerSSLOptions renewed = present(tls, requireNonNull(ssl).copy());
        Future.all(listeners.stream()
                        .map(listener -> listener.updateSSLOptions(renewed, true))
                        .toList())
                .await();
    }

    private static ServerSSLOptions present(Tls tls, ServerSSLOptions options) {
        options.setKeyCertOptions(KeyCertOptions.wrap(tls.keys()));
        if (tls.clientAuthorities() != null) {
            options.setClientAuth(ClientAuth.REQUEST).setTrustOptions(TrustOptions.wrap(tls.clientAuthorities()));
        }
        return options;
    }

    public int port() {
        return listeners.get(0).actualPort();
    }

    /** Stops accepting connections, and gives the requests in flight time to finish. */
    @Override
    public void close() {
        Future.join(listeners.stream()
                        .map(listener -> listener.shutdown(DRAIN.toSeconds(), TimeUnit.SECONDS))
                        .toList())
                .await();
    }
}
