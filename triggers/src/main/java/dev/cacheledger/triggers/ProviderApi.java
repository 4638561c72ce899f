package dev.cacheledger.triggers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Bounded, blocking requests to one configured API. They never leave its scheme, host and port. */
final class ProviderApi {
    private static final int TIMEOUT_MILLIS = 10_000;
    private static final int MAX_REDIRECTS = 3;

    /** A 200 or a 404. */
    record Answer(boolean found, String type, Bytes body) {}

    private final URI base;
    private final RepoConfig.Kind kind;
    private final @Nullable String token;
    private final TriggerMetrics metrics;

    ProviderApi(RepoConfig config, @Nullable String token, TriggerMetrics metrics) {
        this.base = config.apiUrl();
        this.kind = config.kind();
        this.token = token;
        this.metrics = metrics;
    }

    static String encode(String segment) {
        return URLEncoder.encode(segment, UTF_8).replace("+", "%20");
    }

    /** Gets {@code path}, which must be encoded already. */
    Answer get(String path, String accept) {
        try {
            URI url = URI.create(base + path);
            for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
                HttpURLConnection connection = open(url, accept);
                int status = connection.getResponseCode();
                if (status == 200 || status == 404) {
                    return new Answer(
                            status == 200, requireNonNullElse(connection.getContentType(), ""), body(connection));
                }
                try {
                    url = onward(url, connection);
                } finally {
                    connection.disconnect();
                }
            }
            throw failed("redirected more than " + MAX_REDIRECTS + " times");
        } catch (IOException e) {
            throw failed("gave no whole answer (" + e.getClass().getSimpleName() + ")");
        }
    }

    TriggerFailure unknownCommit(String commit) {
        return new TriggerFailure(
                TriggerFailure.Kind.UNKNOWN_COMMIT,
                base.getHost() + " has no commit " + commit + " in this repository, or the token may not read it");
    }

    private HttpURLConnection open(URI url, String accept) throws IOException {
        HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
        connection.setInstanceFollowRedirects(false);
        connection.setConnectTimeout(TIMEOUT_MILLIS);
        connection.setReadTimeout(TIMEOUT_MILLIS);
        connection.setRequestProperty("Accept", accept);
        connection.setRequestProperty("User-Agent", "cacheledger");
        if (token != null) {
            connection.setRequestProperty("Authorization", "Bearer " + token);
        }
        metrics.called(kind);
        return connection;
    }

    private static Bytes body(HttpURLConnection connection) throws IOException {
        long start = System.nanoTime();
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        try (InputStream in =
                connection.getResponseCode() == 200 ? connection.getInputStream() : connection.getErrorStream()) {
            byte[] buffer = new byte[16 * 1024];
            for (int n = 0; in != null && n >= 0; n = in.read(buffer)) {
                body.write(buffer, 0, n);
                if (body.size() > Source.MAX_FILE_BYTES) {
                    throw Source.tooLarge();
                } else if (TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) > TIMEOUT_MILLIS) {
                    throw new SocketTimeoutException();
                }
            }
        }
        // The JDK takes a body that was cut short for a whole one.
        if (body.size() < connection.getContentLengthLong()) {
            throw new EOFException();
        }
        return Bytes.of(body.toByteArray());
    }

    /** Where a redirect leads, as that of a renamed repository does. Any other answer is a failure. */
    private URI onward(URI url, HttpURLConnection connection) throws IOException {
        int status = connection.getResponseCode();
        String location = connection.getHeaderField("Location");
        if (status / 100 == 3 && location != null) {
            try {
                URI next = url.resolve(location);
                if (base.getScheme().equals(next.getScheme())
                        && base.getRawAuthority().equalsIgnoreCase(next.getRawAuthority())) {
                    return next;
                }
            } catch (IllegalArgumentException e) {
                throw failed("redirected to something that is not a URL");
            }
            throw failed("redirected to another host, which is not followed");
        }
        long retryAfter = connection.getHeaderFieldLong("Retry-After", -1);
        boolean spent = "0".equals(connection.getHeaderField("X-RateLimit-Remaining"));
        if (status == 429 || (status == 403 && (spent || retryAfter >= 0))) {
            long now = Instant.now().getEpochSecond();
            long seconds =
                    retryAfter >= 0 ? retryAfter : connection.getHeaderFieldLong("X-RateLimit-Reset", now + 60) - now;
            throw new TriggerFailure(
                    TriggerFailure.Kind.RATE_LIMITED,
                    "the rate limit of " + base.getHost() + " is reached; try again later",
                    Duration.ofSeconds(Math.max(1, Math.min(3600, seconds))));
        }
        throw failed("answered " + status + (status == 401 || status == 403 ? "; check the repository's token" : ""));
    }

    private TriggerFailure failed(String how) {
        return new TriggerFailure(TriggerFailure.Kind.SOURCE_FAILED, base.getHost() + " " + how);
    }
}
