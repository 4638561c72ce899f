package dev.cacheledger.http;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** The time that one route's requests take, by the status of their answers. */
final class RequestTimers {
    private final String route;
    private final MeterRegistry meters;
    private final Map<Integer, Timer> byStatus = new ConcurrentHashMap<>();

    RequestTimers(String route, MeterRegistry meters) {
        this.route = route;
        this.meters = meters;
    }

    void record(int status, long nanos) {
        byStatus.computeIfAbsent(status, this::register).record(nanos, TimeUnit.NANOSECONDS);
    }

    private Timer register(int status) {
        return Timer.builder("cacheledger.http.requests")
                .description("Requests, until their answer begins")
                .tag("route", route)
                .tag("status", String.valueOf(status))
                .register(meters);
    }
}
