package dev.cacheledger.http;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** Ends the connections, and the streams of HTTP/2, that hold their place by sending nothing or next to nothing. */
final class Connections {
    /** An upload must make this much progress in each period. */
    private static final long MIN_BYTES = 1024;
    /** Lets a request pass its first check, which may come at once. */
    private static final Long JUST_BEGUN = -MIN_BYTES;

    private static final long HTTP2_CANCEL = 8;

    private final Vertx vertx;
    private final Duration period;
    private final Map<HttpConnection, Watch> open = new ConcurrentHashMap<>();

    /** Used only on its connection's event loop. */
    static final class Watch {
        /** How much of each request had been read at the last check. */
        private final IdentityHashMap<HttpServerRequest, Long> requests = new IdentityHashMap<>(2);

        private boolean active = true;

        void began(HttpServerRequest request) {
            requests.put(request, JUST_BEGUN);
        }

        void ended(HttpServerRequest request) {
            requests.remove(request);
            active = true;
        }

        /** A request that has fully arrived has not stalled, since it is waiting for the server. */
        private void check(HttpConnection connection) {
            for (HttpServerRequest request : List.copyOf(requests.keySet())) {
                Long before = requests.replace(request, request.bytesRead());
                if (before != null && !request.isEnded() && request.bytesRead() - before < MIN_BYTES) {
                    abort(request);
                }
            }
            if (!active && requests.isEmpty()) {
                connection.close();
            }
            active = false;
        }
    }

    /** Whatever makes no progress is ended after between one and two periods. */
    Connections(Vertx vertx, Duration period) {
        this.vertx = vertx;
        this.period = period;
    }

    /** Cuts a request off, and with HTTP/1 its connection. */
    static void abort(HttpServerRequest request) {
        if (request.version() == HttpVersion.HTTP_2) {
            request.response().reset(HTTP2_CANCEL);
        } else {
            request.connection().close();
        }
    }

    void accept(HttpConnection connection) {
        Watch watch = new Watch();
        open.put(connection, watch);
        long timer = vertx.setPeriodic(period.toMillis(), unused -> watch.check(connection));
        connection.closeHandler(unused -> {
            vertx.cancelTimer(timer);
            open.remove(connection);
        });
    }

    Watch of(HttpServerRequest request) {
        return Objects.requireNonNullElseGet(open.get(request.connection()), Watch::new);
    }
}
