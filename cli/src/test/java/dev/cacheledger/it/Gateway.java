package dev.cacheledger.it;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.cacheledger.fixture.Endpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Stands before a node on loopback, lists the requests, and holds or refuses those that a test picks. */
final class Gateway implements Endpoint, AutoCloseable {
    static final int PASS = 0;

    /** Given a method, returns the status to refuse with, or {@link #PASS}. It may block. */
    interface Rule {
        int judge(String method) throws InterruptedException;
    }

    final List<String> requests = new CopyOnWriteArrayList<>();
    volatile Rule rule = method -> PASS;

    private final HttpClient onward =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;

    Gateway(URI node) throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.setExecutor(threads);
        server.createContext("/", exchange -> {
            try (exchange) {
                relay(node, exchange);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        });
        server.start();
    }

    @Override
    public URI url() {
        return URI.create("http://127.0.0.1:" + server.getAddress().getPort());
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }

    private void relay(URI node, HttpExchange exchange) throws IOException, InterruptedException {
        String method = exchange.getRequestMethod();
        requests.add(method + " " + Path.of(exchange.getRequestURI().getPath()).getFileName());
        byte[] body = exchange.getRequestBody().readAllBytes();
        int refusal = rule.judge(method);
        if (refusal != PASS) {
            exchange.sendResponseHeaders(refusal, -1);
            return;
        }
        HttpRequest.Builder request = HttpRequest.newBuilder(node.resolve(exchange.getRequestURI()))
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        if (!method.equals("GET")) {
            request.header("Content-Type", exchange.getRequestHeaders().getFirst("Content-Type"));
        }
        HttpResponse<byte[]> answer = onward.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        exchange.getResponseHeaders().putAll(answer.headers().map());
        exchange.sendResponseHeaders(answer.statusCode(), answer.body().length);
        exchange.getResponseBody().write(answer.body());
    }
}
