package dev.cacheledger.http;

import io.vertx.core.Future;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * One operation. A {@code GET} route answers {@code HEAD} as well.
 *
 * @param pattern literal segments, {@code {name}} for any one, and at most one {@code {name...}} for one or more
 * @param isPublic whether it takes no permit, since it reveals nothing of a namespace or checks a secret of its own
 * @param refusals gives the answer to any failure, of the handler or before it
 * @param headers set on every answer, refusals too
 */
public record Route(
        String method,
        String pattern,
        Function<Call, Future<Reply>> handler,
        boolean isPublic,
        Function<Throwable, Reply> refusals,
        Map<String, String> headers) {
    public static Route of(String method, String pattern, Function<Call, Future<Reply>> handler) {
        return new Route(method, pattern, handler, false, Problems::of, Map.of());
    }

    public static Route get(String pattern, Function<Call, Future<Reply>> handler) {
        return of("GET", pattern, handler);
    }

    public static Route put(String pattern, Function<Call, Future<Reply>> handler) {
        return of("PUT", pattern, handler);
    }

    public static Route post(String pattern, Function<Call, Future<Reply>> handler) {
        return of("POST", pattern, handler);
    }

    public static Route delete(String pattern, Function<Call, Future<Reply>> handler) {
        return of("DELETE", pattern, handler);
    }

    public Route asPublic() {
        return new Route(method, pattern, handler, true, refusals, headers);
    }

    /** For a client that does not tolerate problem documents, or their statuses. */
    public Route refusingWith(Function<Throwable, Reply> answer) {
        return new Route(method, pattern, handler, isPublic, answer, headers);
    }

    public Route always(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Route(method, pattern, handler, isPublic, refusals, Map.copyOf(more));
    }

    @Override
    public String toString() {
        return method + " " + pattern;
    }
}
