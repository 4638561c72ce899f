package dev.cacheledger.http;

import io.vertx.core.Future;
import java.util.function.Function;

/**
 * One operation. A {@code GET} route answers {@code HEAD} as well.
 *
 * @param pattern literal segments, {@code {name}} for any one, and at the end {@code {name...}} for all the rest
 */
public record Route(String method, String pattern, Function<Call, Future<Reply>> handler) {
    public static Route get(String pattern, Function<Call, Future<Reply>> handler) {
        return new Route("GET", pattern, handler);
    }

    public static Route put(String pattern, Function<Call, Future<Reply>> handler) {
        return new Route("PUT", pattern, handler);
    }

    public static Route post(String pattern, Function<Call, Future<Reply>> handler) {
        return new Route("POST", pattern, handler);
    }

    public static Route delete(String pattern, Function<Call, Future<Reply>> handler) {
        return new Route("DELETE", pattern, handler);
    }

    @Override
    public String toString() {
        return method + " " + pattern;
    }
}
