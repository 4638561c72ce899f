package dev.cacheledger.http;

import dev.cacheledger.access.Authenticator;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.core.net.TrustOptions;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Listens on one port, with an event loop for each processor. */
public final class Server implements AutoCloseable {
    /** Room for the longest key with every byte percent-encoded. */
    static final int MAX_LINE_BYTES = 96 * 1024;

    static final int MAX_HEADER_BYTES = 64 * 1024;

    private static final int IDLE_SECONDS = 120;
    private static final Duration DRAIN = Duration.ofSeconds(30);

    private final List<HttpServer> listeners = new CopyOnWriteArrayList<>();

    /** Blocks until the port is bound. With port 0, any free one is. */
    public Server(
            Vertx vertx,
            ListenSettings listening,
            List<Route> routes,
            Authenticator authenticator,
            Duration slowAfter,
            MeterRegistry meters) {
        InetSocketAddress address = listening.address();
        Connections connections = new Connections(vertx, slowAfter);
        Dispatcher dispatcher =
                new Dispatcher(vertx, routes, new RequestGuard(authenticator, listening), connections, meters);
        SocketAddress local = address.getPort() == 0
                ? SocketAddress.sharedRandomPort(1, address.getHostString())
                : SocketAddress.inetSocketAddress(address.getPort(), address.getHostString());
        HttpServerOptions options = new HttpServerOptions()
                .setHttp2ClearTextEnabled(false)
                .setPerFrameWebSocketCompressionSupported(false)
                .setPerMessageWebSocketCompressionSupported(false)
                .setMaxInitialLineLength(MAX_LINE_BYTES)
                .setMaxHeaderSize(MAX_HEADER_BYTES)
                .setMaxChunkSize(256 * 1024)
                .setAcceptBacklog(4096)
                .setIdleTimeout(IDLE_SECONDS);
        if (listening.keys() != null) {
            options.setSsl(true).setKeyCertOptions(KeyCertOptions.wrap(listening.keys()));
        }
        if (listening.clientAuthorities() != null) {
            options.setClientAuth(ClientAuth.REQUEST).setTrustOptions(TrustOptions.wrap(listening.clientAuthorities()));
        }
        Supplier<VerticleBase> listener = () -> new VerticleBase() {
            @Override
            public Future<?> start() {
                return vertx.createHttpServer(options)
                        .connectionHandler(connections::accept)
                        .requestHandler(dispatcher::handle)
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
