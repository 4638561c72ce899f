package dev.cacheledger.client;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.Headers;
import dev.cacheledger.api.Json;
import dev.cacheledger.api.Problem;
import dev.cacheledger.model.Limits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/**
 * Sends requests, and tries again when that may help. Every try of a write carries the same event id.
 *
 * <p>It is built on {@link HttpURLConnection}, which needs no threads and starts several times faster than the newer
 * client; a short-lived command notices both.
 */
final class Transport {
    private static final int CONNECT_TIMEOUT_MILLIS = 3000;
    private static final long FIRST_PAUSE_MILLIS = 100;
    private static final long LONGEST_PAUSE_MILLIS = 2000;
    private static final int MAX_PROBLEM_BYTES = 64 * 1024;
    private static final Set<Integer> RETRYABLE = Set.of(429, 502, 503, 504);

    /** A request body that can be read once for each try. */
    interface Body {
        InputStream open() throws IOException;
    }

    /** @param expected a status besides 200 that is an answer, and not an error */
    record Request(String method, String path, @Nullable Body body, long length, String type, int expected) {
        static Request get(String path, int expected) {
            return new Request("GET", path, null, 0, "", expected);
        }

        static Request post(String path, Object document) {
            return of("POST", path, Json.write(document), "application/json", 200);
        }

        static Request of(String method, String path, byte[] body, String type, int expected) {
            return new Request(method, path, () -> new ByteArrayInputStream(body), body.length, type, expected);
        }
    }

    record Response(int status, HttpURLConnection http, InputStream body) implements AutoCloseable {
        @Nullable
        String header(String name) {
            return http.getHeaderField(name);
        }

        boolean discard() {
            close();
            return true;
        }

        @Override
        public void close() {
            try {
                body.close();
            } catch (IOException e) {
                http.disconnect();
            }
        }
    }

    /** Reads an answer. If it throws an {@link IOException}, the request is tried again. */
    interface ResponseReader<T> {
        T read(Response response) throws IOException;
    }

    private final String base;
    private final @Nullable SSLSocketFactory tls;
    private final Map<String, String> headers;
    private final int attempts;
    private final Duration timeout;

    Transport(
            String base, @Nullable SSLSocketFactory tls, Map<String, String> headers, int attempts, Duration timeout) {
        this.base = base;
        this.tls = tls;
        this.headers = Map.copyOf(headers);
        this.attempts = attempts;
        this.timeout = timeout;
    }

    /** For a request that the server may hold for {@code wait} before it answers. */
    Transport waiting(Duration wait) {
        return new Transport(base, tls, headers, attempts, timeout.plus(wait));
    }

    /** For a request that is too costly to repeat unasked. */
    Transport once() {
        return new Transport(base, tls, headers, 1, timeout);
    }

    /** Copies what is at {@code path} to a file. Returns false on a miss. */
    boolean save(String path, Path file) {
        return send(Request.get(path, 404), response -> {
            try (response;
                    OutputStream out = Files.newOutputStream(file)) {
                return response.status == 200 && response.body.transferTo(out) >= 0;
            }
        });
    }

    <T> T call(Request request, Class<T> type) {
        return send(request, response -> {
            try (response) {
                return Json.MAPPER.readValue(response.body, type);
            }
        });
    }

    <T> T send(Request request, ResponseReader<T> reading) {
        String eventId = request.body == null ? null : UUID.randomUUID().toString();
        for (int attempt = 1; ; attempt++) {
            try {
                Response response = exchange(request, eventId);
                // A miss is told from a wrong URL by having the key's id, or nothing at all to say.
                boolean answer = response.status == request.expected
                        && (response.status < 400
                                || response.header(Headers.ID) != null
                                || "0".equals(response.header("Content-Length")));
                if (response.status == 200 || answer) {
                    return reading.read(response);
                }
                LedgerException refusal = refusal(response);
                if (attempt >= attempts || !RETRYABLE.contains(response.status)) {
                    throw refusal;
                }
            } catch (IOException e) {
                if (attempt >= attempts) {
                    throw new LedgerException(
                            0,
                            "no answer from " + base + " ("
                                    + (e instanceof SSLException ? innermost(e) : e).getMessage() + ")",
                            e);
                }
            }
            pause(attempt);
        }
    }

    private Response exchange(Request request, @Nullable String eventId) throws IOException {
        HttpURLConnection http =
                (HttpURLConnection) URI.create(base + request.path).toURL().openConnection();
        if (tls != null && http instanceof HttpsURLConnection https) {
            https.setSSLSocketFactory(tls);
        }
        http.setRequestMethod(request.method);
        http.setConnectTimeout((int) Math.min(CONNECT_TIMEOUT_MILLIS, timeout.toMillis()));
        http.setReadTimeout((int) timeout.toMillis());
        http.setInstanceFollowRedirects(false);
        http.setRequestProperty("Accept", "*/*");
        headers.forEach(http::setRequestProperty);
        if (request.body != null) {
            http.setRequestProperty(Headers.EVENT_ID, eventId);
            http.setRequestProperty("Content-Type", request.type);
            upload(http, request.body, request.length);
        }
        int status = http.getResponseCode();
        InputStream body = status < 400 ? http.getInputStream() : http.getErrorStream();
        return new Response(status, http, requireNonNullElse(body, InputStream.nullInputStream()));
    }

    private static void upload(HttpURLConnection http, Body body, long length) throws IOException {
        http.setDoOutput(true);
        // Without this the body is held in memory, which lets a small one leave in the same packet as its headers.
        if (length > Limits.INLINE_BYTES) {
            http.setFixedLengthStreamingMode(length);
        }
        try (InputStream in = body.open();
                OutputStream out = http.getOutputStream()) {
            byte[] buffer = new byte[(int) Math.min(length + 1, 256 * 1024)];
            for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
                out.write(buffer, 0, n);
            }
        }
    }

    private LedgerException refusal(Response response) throws IOException {
        try (response) {
            byte[] body = response.body.readNBytes(MAX_PROBLEM_BYTES);
            return Problem.MEDIA_TYPE.equals(response.header("Content-Type")) && body.length > 0
                    ? new LedgerException(Json.MAPPER.readValue(body, Problem.class))
                    : new LedgerException(
                            response.status,
                            response.status == 401
                                    ? "the server needs a token that it knows"
                                    : base + " answered HTTP " + response.status + "; check the URL and the token",
                            null);
        }
    }

    private static Throwable innermost(Throwable failure) {
        return failure.getCause() == null ? failure : innermost(failure.getCause());
    }

    private static void pause(int attempt) {
        long ceiling = Math.min(LONGEST_PAUSE_MILLIS, FIRST_PAUSE_MILLIS << Math.min(attempt - 1, 10));
        try {
            Thread.sleep(ThreadLocalRandom.current().nextLong(ceiling / 2, ceiling));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new LedgerException(0, "interrupted", e);
        }
    }
}
