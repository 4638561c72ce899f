package dev.cacheledger.http;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** The time that one route's requests take, by the status of their answers. */
final class RequestTimers {
    private static final Duration[] BUCKETS = LongStream.of(1, 5, 25, 100, 250, 1000, 5000, 30_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private final Timer.Builder timer;
    private final MeterRegistry meters;
    private final Map<Integer, Timer> byStatus = new ConcurrentHashMap<>();

    private RequestTimers(Timer.Builder timer, MeterRegistry meters) {
        this.timer = timer.serviceLevelObjectives(BUCKETS);
        this.meters = meters;
    }

    static RequestTimers ofRoute(String route, MeterRegistry meters) {
        return new RequestTimers(
                Timer.builder("cacheledger.http.requests")
                        .description("Requests, until their answer begins")
                        .tag("route", route),
                meters);
    }

    static RequestTimers ofGrpc(String method, MeterRegistry meters) {
        return new RequestTimers(
                Timer.builder("cacheledger.grpc.calls")
                        .description("gRPC calls, until they end")
                        .tag("method", method),
                meters);
    }

    void record(int status, long nanos) {
        byStatus.computeIfAbsent(status, this::register).record(nanos, TimeUnit.NANOSECONDS);
    }

    private synchronized Timer register(int status) {
        return timer.tag("status", String.valueOf(status)).register(meters);
    }
}
