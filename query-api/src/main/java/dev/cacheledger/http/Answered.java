package dev.cacheledger.http;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.access.Caller;
import dev.cacheledger.api.Problem;
import dev.cacheledger.event.Author;
import io.vertx.core.http.HttpServerRequest;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A line of the request log.
 *
 * @param path with its query, unless that may hold a secret
 * @param status of HTTP, or for gRPC, of the call
 * @param refused the status of the refusal, which a build tool may have been spared
 * @param millis until the answer ended
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
record Answered(
        Instant time,
        String remote,
        @Nullable String forwardedFor,
        String method,
        String path,
        int status,
        @Nullable Integer refused,
        @Nullable String detail,
        @Nullable String actor,
        @Nullable String run,
        @Nullable String scope,
        long bytesIn,
        long bytesOut,
        double millis,
        @Nullable String userAgent) {
    private static final int MAX_CHARS = 1024;

    /** An exchange that is over, of which a line can be made. It began at {@code start}, by {@link System#nanoTime}. */
    record Exchange(
            HttpServerRequest request,
            long start,
            @Nullable Caller caller,
            boolean isPublic,
            int status,
            @Nullable Problem refusal) {
        Answered describe() {
            Author author = caller == null ? null : caller.author();
            return new Answered(
                    Instant.now().truncatedTo(ChronoUnit.MILLIS),
                    request.remoteAddress() == null
                            ? ""
                            : request.remoteAddress().hostAddress(),
                    header("X-Forwarded-For"),
                    GrpcDispatcher.isCall(request)
                            ? "gRPC"
                            : cut(request.method().name()),
                    cut(requireNonNullElse(request.path(), "")
                            + (isPublic || request.query() == null ? "" : "?" + request.query())),
                    status,
                    refusal == null ? null : refusal.status(),
                    refusal == null ? null : cut(refusal.detail()),
                    author == null ? null : author.actor(),
                    author == null ? null : author.run(),
                    author == null ? null : author.scope(),
                    request.bytesRead(),
                    request.response().bytesWritten(),
                    (double) TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - start) / 1000,
                    header("User-Agent"));
        }

        private @Nullable String header(String name) {
            String value = request.getHeader(name);
            return value == null ? null : cut(value);
        }
    }

    private static String cut(String text) {
        return text.length() > MAX_CHARS ? text.substring(0, MAX_CHARS) + "..." : text;
    }
}
