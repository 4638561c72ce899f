package dev.cacheledger.memo;

import dev.cacheledger.model.Words;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.time.Duration;

/**
 * Records calls in Micrometer, which the application must bring. Every meter has the tag {@code function}.
 *
 * <ul>
 *   <li>{@code cacheledger.memo.calls} counts by {@code result} (hit or miss), {@code source} and {@code threw}.
 *   <li>{@code cacheledger.memo.time} times each {@code phase} that a call had: lookup, wait, compute, decode.
 *   <li>{@code cacheledger.memo.troubles} counts by {@code trouble}.
 * </ul>
 */
public final class MicrometerListener implements MemoListener {
    private final MeterRegistry registry;

    public MicrometerListener(MeterRegistry registry) {
        this.registry = registry;
    }

    @Override
    public void called(CallReport report) {
        Tags tags = Tags.of("function", report.function(), "result", report.hit() ? "hit" : "miss");
        Tags outcome = tags.and("source", Words.of(report.source()), "threw", String.valueOf(report.threw()));
        registry.counter("cacheledger.memo.calls", outcome).increment();
        time(tags, "lookup", report.lookup());
        time(tags, "wait", report.waiting());
        time(tags, "compute", report.compute());
        time(tags, "decode", report.decode());
    }

    @Override
    public void troubled(String function, Trouble trouble, Exception cause) {
        registry.counter("cacheledger.memo.troubles", "function", function, "trouble", Words.of(trouble))
                .increment();
        MemoListener.super.troubled(function, trouble, cause);
    }

    private void time(Tags tags, String phase, Duration time) {
        if (!time.isZero()) {
            registry.timer("cacheledger.memo.time", tags.and("phase", phase)).record(time);
        }
    }
}
