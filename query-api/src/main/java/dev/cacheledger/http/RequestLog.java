package dev.cacheledger.http;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Caller;
import dev.cacheledger.api.Json;
import dev.cacheledger.api.Problem;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells of requests: of every one in a file, if there is one, and of the first few refusals in the server's own log. */
public final class RequestLog {
    /** The name of the file that stands for standard output. */
    public static final String STANDARD_OUTPUT = "-";

    private static final Logger LOG = LoggerFactory.getLogger(RequestLog.class);
    private static final int MAX_WAITING_BYTES = 16 << 20;
    private static final int REFUSALS_IN_A_PERIOD = 10;
    private static final long PERIOD_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** A miss, and what a node tells another while a partition changes hands. */
    private static final Set<Integer> USUAL = Set.of(404, 421);

    private final @Nullable Path file;
    private final Counter dropped;
    private final Queue<byte[]> lines = new ConcurrentLinkedQueue<>();
    private final AtomicInteger waitingBytes = new AtomicInteger();
    private final Queue<Answered> refusals = new ConcurrentLinkedQueue<>();
    private final AtomicLong refusedInPeriod = new AtomicLong();
    private long periodStart = System.nanoTime();

    public RequestLog(@Nullable Path file, MeterRegistry meters) {
        this.file = file;
        this.dropped = Counter.builder("cacheledger.request.log.dropped")
                .description("Requests that are missing from the request log")
                .register(meters);
    }

    /** This never waits. A node that is not ready says so itself, so that does not count as a refusal. */
    void note(Answered.Exchange exchange) {
        Problem refusal = exchange.refusal();
        if (refusal != null
                && refusal.status() >= 400
                && !USUAL.contains(refusal.status())
                && !"/readyz".equals(exchange.request().path())
                && refusedInPeriod.incrementAndGet() <= REFUSALS_IN_A_PERIOD) {
            refusals.add(exchange.describe());
        }
        if (file != null && waitingBytes.get() > MAX_WAITING_BYTES) {
            dropped.increment();
        } else if (file != null) {
            byte[] line = Json.write(exchange.describe());
            waitingBytes.addAndGet(line.length);
            lines.add(line);
        }
    }

    /** Writes what has been noted. The file is opened each time, so it may be moved away at any. For one thread. */
    public void flush() throws IOException {
        warnOfRefusals();
        if (file == null || lines.isEmpty()) {
            return;
        } else if (file.toString().equals(STANDARD_OUTPUT)) {
            drainTo(new FileOutputStream(FileDescriptor.out));
            return;
        }
        try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
            drainTo(out);
        }
    }

    private void drainTo(OutputStream out) throws IOException {
        ByteArrayOutputStream batch = new ByteArrayOutputStream();
        int count = 0;
        for (; !lines.isEmpty() && batch.size() < MAX_WAITING_BYTES; count++) {
            byte[] line = lines.remove();
            waitingBytes.addAndGet(-line.length);
            batch.writeBytes(line);
            batch.write('\n');
        }
        try {
            batch.writeTo(out);
        } catch (IOException e) {
            dropped.increment(count);
            throw e;
        }
    }

    private void warnOfRefusals() {
        for (Answered each = refusals.poll(); each != null; each = refusals.poll()) {
            LOG.warn(
                    "Refused {} {} from {} at {} with {}: {}",
                    each.method(),
                    each.path(),
                    requireNonNullElse(each.actor(), Caller.ANONYMOUS),
                    each.forwardedFor() == null ? each.remote() : each.remote() + " for " + each.forwardedFor(),
                    each.refused(),
                    each.detail());
        }
        if (System.nanoTime() - periodStart > PERIOD_NANOS) {
            periodStart = System.nanoTime();
            long untold = refusedInPeriod.getAndSet(0) - REFUSALS_IN_A_PERIOD;
            if (untold > 0) {
                LOG.warn("Refused {} more requests in the last 10 seconds", untold);
            }
        }
    }
}
