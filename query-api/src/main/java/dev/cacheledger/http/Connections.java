package dev.cacheledger.http;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Bounds the number of connections, and closes those that hold one by sending nothing, or next to nothing. */
final class Connections {
    private static final int MAX_CONNECTIONS = 50_000;
    /** An upload must make this much progress in each period. */
    private static final long MIN_BYTES = 1024;

    private final Vertx vertx;
    private final Duration period;
    private final Map<HttpConnection, Watch> open = new ConcurrentHashMap<>();

    /** Used only on its connection's event loop. */
    static final class Watch {
        private @Nullable HttpServerRequest request;
        private long bytesRead;
        private boolean active = true;

        void began(HttpServerRequest next) {
            request = next;
            bytesRead = 0;
            active = true;
        }

        void ended(HttpServerRequest done) {
            request = done.equals(request) ? null : request;
            active = true;
        }

        /** A connection whose request has fully arrived counts as alive, since it is waiting for the server. */
        private boolean isAlive() {
            boolean alive =
                    active || (request != null && (request.isEnded() || request.bytesRead() - bytesRead >= MIN_BYTES));
            bytesRead = request == null ? 0 : request.bytesRead();
            active = false;
            return alive;
        }
    }

    /** A connection is closed after between one and two periods without progress. */
    Connections(Vertx vertx, Duration period) {
        this.vertx = vertx;
        this.period = period;
    }

    void accept(HttpConnection connection) {
        if (open.size() >= MAX_CONNECTIONS) {
            connection.close();
            return;
        }
        Watch watch = new Watch();
        open.put(connection, watch);
        long timer = vertx.setPeriodic(period.toMillis(), unused -> {
            if (!watch.isAlive()) {
                connection.close();
            }
        });
        connection.closeHandler(unused -> {
            vertx.cancelTimer(timer);
            open.remove(connection);
        });
    }

    Watch of(HttpServerRequest request) {
        return Objects.requireNonNullElseGet(open.get(request.connection()), Watch::new);
    }
}
