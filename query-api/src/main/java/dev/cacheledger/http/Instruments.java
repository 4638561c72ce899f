package dev.cacheledger.http;

import io.micrometer.core.instrument.MeterRegistry;

/** Where a server tells of its requests. */
public record Instruments(MeterRegistry meters, RequestLog log) {}
