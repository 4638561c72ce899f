package dev.cacheledger.acceptance.tools;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.cacheledger.acceptance.fixture.Http;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Stands before a real node, to list requests, hold them back and falsify answers. */
final class SconsProxy implements AutoCloseable {
    record Request(String method, String path, String authorization) {}

    final List<Request> requests = new CopyOnWriteArrayList<>();

    /** The body to serve in place of the node's, by the last segment of the path. */
    final Map<String, byte[]> forged = new ConcurrentHashMap<>();

    /** The status to answer in place of the node, by method. */
    final Map<String, Integer> refusals = new ConcurrentHashMap<>();

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;
    private final Http node;
    private volatile CompletableFuture<Boolean> gate = CompletableFuture.completedFuture(true);

    SconsProxy(Http node) throws IOException {
        this.node = node;
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 128);
        server.setExecutor(threads);
        server.createContext("/", this::forward);
        server.start();
    }

    String address() {
        return "127.0.0.1:" + server.getAddress().getPort();
    }

    void hold() {
        gate = new CompletableFuture<>();
    }

    void release() {
        gate.complete(true);
    }

    List<String> paths(String method, String fragment) {
        return requests.stream()
                .filter(request -> request.method().equals(method))
                .map(Request::path)
                .filter(path -> path.contains(fragment))
                .toList();
    }

    private void forward(HttpExchange exchange) throws IOException {
        try (exchange) {
            String method = exchange.getRequestMethod();
            String path = exchange.getRequestURI().getRawPath();
            byte[] sent = exchange.getRequestBody().readAllBytes();
            requests.add(new Request(method, path, exchange.getRequestHeaders().getFirst("Authorization")));
            gate.join();
            if (refusals.containsKey(method)) {
                exchange.sendResponseHeaders(refusals.get(method), -1);
                return;
            }
            Http upstream = node;
            for (String name : List.of("Accept", "Content-Type")) {
                String value = exchange.getRequestHeaders().getFirst(name);
                upstream = value == null ? upstream : upstream.with(name, value);
            }
            Http.Answer answer = upstream.send(method, path, method.equals("PUT") ? sent : null);
            byte[] body = forged.getOrDefault(path.substring(path.lastIndexOf('/') + 1), answer.bytes());
            exchange.sendResponseHeaders(answer.status(), body.length == 0 ? -1 : body.length);
            exchange.getResponseBody().write(body);
        }
    }

    @Override
    public void close() {
        release();
        server.stop(0);
        threads.shutdownNow();
    }
}
