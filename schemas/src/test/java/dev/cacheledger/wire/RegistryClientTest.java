package dev.cacheledger.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import dev.cacheledger.event.Event;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RegistryClientTest {
    private record Answer(int status, String body) {}

    private final Queue<Answer> answers = new ConcurrentLinkedQueue<>();
    private final List<String> requests = new CopyOnWriteArrayList<>();
    private HttpServer registry;
    private RegistryClient client;

    @BeforeEach
    void start() throws IOException {
        registry = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        registry.createContext("/", exchange -> {
            requests.add(exchange.getRequestMethod() + " " + exchange.getRequestURI() + " "
                    + exchange.getRequestHeaders().getFirst("Authorization"));
            Answer answer = answers.remove();
            byte[] body = answer.body.getBytes(UTF_8);
            exchange.sendResponseHeaders(answer.status, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        registry.start();
        client = new RegistryClient(URI.create(
                "http://me:s%40cret@127.0.0.1:" + registry.getAddress().getPort() + "/base/"));
    }

    @AfterEach
    void stop() {
        registry.stop(0);
    }

    @Test
    void registersWithBasicAuthRetriesAndCaches() {
        answers.addAll(List.of(new Answer(503, "<html>"), new Answer(200, "{\"id\":42}")));
        assertThat(client.idOf("t-value", Subject.EVENTS.current())).isEqualTo(42);
        assertThat(client.idOf("t-value", Subject.EVENTS.current())).isEqualTo(42);
        assertThat(requests).hasSize(2).containsOnly("POST /base/subjects/t-value/versions Basic bWU6c0BjcmV0");
    }

    @Test
    void onlyTheRegistrysOwnNotFoundMeansThatThereIsNoSchema() {
        answers.addAll(List.of(new Answer(404, "{\"error_code\":40403}"), new Answer(404, "a proxy's page")));
        assertThat(client.schemaOf(7)).isEmpty();
        assertThatThrownBy(() -> client.schemaOf(7))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageNotContaining("cret");
    }

    @Test
    void aChangedEventSchemaInTheRegistryIsNewerAndAForeignOneIsGarbage() {
        String newer = "{\"type\":\"record\",\"name\":\"dev.cacheledger.avro.Event\",\"fields\":[]}";
        answers.addAll(List.of(new Answer(200, "{\"id\":1}"), new Answer(200, "{\"id\":9}")));
        Stream.of(newer, "\"string\"")
                .forEach(schema -> answers.add(new Answer(
                        200,
                        new ObjectMapper()
                                .createObjectNode()
                                .put("schema", schema)
                                .toString())));
        WireFormat<Event> wire = new WireFormat<>(Subject.EVENTS, "t", client);
        assertThatThrownBy(() -> wire.decode(new byte[] {0, 0, 0, 0, 2}, null)).isInstanceOf(NewerSchema.class);
        assertThatThrownBy(() -> wire.decode(new byte[] {0, 0, 0, 0, 3}, null)).isInstanceOf(Undecodable.class);
    }

    @Test
    void a403MeansNoSchemaOnlyIfOurSubjectDoesNotHaveTheId() {
        answers.add(new Answer(200, "{\"id\":42}"));
        client.idOf("t-value", Subject.EVENTS.current());
        List<Answer> forbiddenThenListed =
                List.of(new Answer(403, "{}"), new Answer(200, "[1]"), new Answer(200, "{\"id\":42}"));

        answers.addAll(forbiddenThenListed);
        assertThat(client.schemaOf(7)).isEmpty();
        answers.addAll(forbiddenThenListed);
        assertThatThrownBy(() -> client.schemaOf(42)).hasMessageContaining("HTTP 403");
        answers.addAll(List.of(new Answer(403, "{}"), new Answer(403, "{}")));
        assertThatThrownBy(() -> client.schemaOf(7)).hasMessageContaining("HTTP 403");
    }
}
