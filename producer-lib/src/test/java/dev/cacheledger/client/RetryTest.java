package dev.cacheledger.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Outcome;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The client against a server that misbehaves in ways that the real one cannot be made to. */
class RetryTest {
    private static final String STORED = "{\"outcome\":\"stored\",\"fieldOfALaterVersion\":1}";

    private final Queue<HttpHandler> script = new ConcurrentLinkedQueue<>();
    private final List<String> eventIds = new CopyOnWriteArrayList<>();
    private HttpServer server;
    private LedgerClient client;

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", exchange -> {
            eventIds.add(String.valueOf(exchange.getRequestHeaders().getFirst("Idempotency-Key")));
            exchange.getRequestBody().readAllBytes();
            script.remove().handle(exchange);
        });
        server.start();
        client = LedgerClient.to(
                        URI.create("http://127.0.0.1:" + server.getAddress().getPort()))
                .build();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void everyTryOfAWriteHasTheSameEventIdAndTheNextWriteAnother() {
        script.addAll(List.of(answer(503, "busy"), HttpExchange::close, answer(200, STORED), answer(200, STORED)));
        assertThat(client.put(client.key("k"), new byte[1]).outcome()).isEqualTo(Outcome.STORED);
        client.put(client.key("k"), new byte[1]);
        assertThat(eventIds.subList(0, 3)).containsOnly(eventIds.get(0)).doesNotContain("null", eventIds.get(3));
    }

    @Test
    void aRefusalIsNotRetried() {
        script.add(answer(400, "no"));
        assertThatThrownBy(() -> client.put(client.key("k"), new byte[1])).isInstanceOf(LedgerException.class);
        assertThat(eventIds).hasSize(1);
    }

    @Test
    void aStrangersNotFoundIsAnErrorAndNotAMiss() {
        script.add(answer(404, "<html>"));
        assertThatThrownBy(() -> client.get(client.key("k"))).hasMessageContaining("check the URL");
    }

    @Test
    void bytesThatDoNotMatchTheirDigestAreNeverReturned() {
        script.add(exchange -> {
            exchange.getResponseHeaders()
                    .add("X-Ledger-Digest", Digest.of(new byte[0]).toString());
            answer(200, "other").handle(exchange);
        });
        assertThatThrownBy(() -> client.get(client.key("k"))).hasMessageContaining("does not match");
    }

    private static HttpHandler answer(int status, String body) {
        return exchange -> {
            exchange.sendResponseHeaders(status, body.length());
            exchange.getResponseBody().write(body.getBytes(UTF_8));
            exchange.close();
        };
    }
}
