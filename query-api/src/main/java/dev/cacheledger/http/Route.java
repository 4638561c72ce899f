package dev.cacheledger.http;

import io.vertx.core.Future;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * One operation. A {@code GET} route answers {@code HEAD} as well.
 *
 * @param pattern literal segments, {@code {name}} for any one, and at the end {@code {name...}} for all the rest
 * @param headers set on every answer, refusals too
 */
public record Route(String method, String pattern, Function<Call, Future<Reply>> handler, Map<String, String> headers) {
    public static Route get(String pattern, Function<Call, Future<Reply>> handler) {
        return new Route("GET", pattern, handler, Map.of());
    }

    public static Route put(String pattern, Function<Call, Future<Reply>> handler) {
        return new Route("PUT", pattern, handler, Map.of());
    }

    public static Route post(String pattern, Function<Call, Future<Reply>> handler) {
        return new Route("POST", pattern, handler, Map.of());
    }

    public static Route delete(String pattern, Function<Call, Future<Reply>> handler) {
        return new Route("DELETE", pattern, handler, Map.of());
    }

    public Route always(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Route(method, pattern, handler, Map.copyOf(more));
    }

    @Override
    public String toString() {
        return method + " " + pattern;
    }
}
