package dev.cacheledger.ledger;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.blob.DiskReserve;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Selector;
import dev.cacheledger.producer.Appended;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.query.ReadReceipt;
import dev.cacheledger.query.ReadTimeline;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;

/** Appends an event, and waits until it is applied. */
public final class LogWriter {
    /** How long the batching producer waits for more events. */
    public static final Duration LINGER = Duration.ofMillis(1);

    /** About what an event takes in the state besides its value, and what each blob that it needs adds. */
    private static final int EVENT_BYTES = 550;

    private static final int NEED_BYTES = 70;

    private static final int MAX_IN_FLIGHT = 20_000;
    private static final int MAX_EVENTS_AT_ONE_TIME = 1000;

    /** With this many writes in flight, each waits up to {@link #LINGER} so that several share one fsync. */
    private static final int BATCH_FROM = 16;

    private final Appender<Event> immediate;
    private final Appender<Event> batching;
    private final Appender<List<Event>> atomic;
    private final StateReader state;
    private final DiskReserve reserve;
    private final Admission admission;
    private final Semaphore inFlight = new Semaphore(MAX_IN_FLIGHT);

    /** A way into the log. Its future completes once the append is durable. */
    public interface Appender<T> {
        CompletableFuture<Appended> append(T events);
    }

    /** {@code batching} waits up to {@link #LINGER} for more events, and {@code atomic} appends all or none. */
    public LogWriter(
            Appender<Event> immediate,
            Appender<Event> batching,
            Appender<List<Event>> atomic,
            StateReader state,
            DiskReserve reserve,
            Admission admission) {
        this.admission = admission;
        this.batching = batching;
        this.reserve = reserve;
        this.immediate = immediate;
        this.atomic = atomic;
        this.state = state;
    }

    public Future<Receipt> write(Event event) {
        boolean withdraws = withdraws(event);
        Appender<Event> way =
                !withdraws && MAX_IN_FLIGHT - inFlight.availablePermits() >= BATCH_FROM ? batching : immediate;
        Instant sent = Instant.now().truncatedTo(ChronoUnit.MILLIS);

        return (withdraws ? succeededFuture() : makeRoom(sizeOf(event)))
                .compose(unused ->
                        append(() -> way.append(event).thenCompose(appended -> receipt(event, appended, sent))));
    }

    /** All or none, in order. */
    public Future<?> writeAll(List<Event> events) {
        return (events.stream().allMatch(LogWriter::withdraws)
                        ? succeededFuture()
                        : makeRoom(events.stream().mapToLong(LogWriter::sizeOf).sum()))
                .compose(unused ->
                        append(() -> atomic.append(events).thenCompose(all -> state.askAfter(all, new ReadCursor()))));
    }

    /**
     * A receipt holds a hash of only part of its event, so the rest is compared with the history. An insert's hash
     * covers its value, and it is spared the second query unless the receipt is older than the request.
     */
    private CompletableFuture<Receipt> receipt(Event event, Appended appended, Instant sent) {
        return state.askAfter(appended, new ReadReceipt(Receipt.identityOf(event)))
                .thenCompose(receipts -> {
                    Receipt receipt = receipts.get(0)
                            .orElseThrow(() -> new IllegalStateException("the fold skipped an event of ours"));
                    EventIdReused.check(event, receipt);
                    return event.change() instanceof Insert && !receipt.time().isBefore(sent)
                            ? CompletableFuture.completedFuture(receipt)
                            : state.askAfter(appended, eventsAt(receipt.time(), event))
                                    .thenApply(pages -> {
                                        EventIdReused.check(event, pages.get(0).events());
                                        return receipt;
                                    });
                });
    }

    private static ReadTimeline eventsAt(Instant time, Event like) {
        Selector selector = Selector.ANY
                .withId(like.change().id())
                .withWriter(like.author().actor())
                .withTimes(time, time);
        return ReadTimeline.of(0, like.change().namespace(), selector, Direction.FORWARD, null, MAX_EVENTS_AT_ONE_TIME);
    }

    /** The disk's reserve is kept for such events. */
    private static boolean withdraws(Event event) {
        return switch (event.change().kind()) {
            case INVALIDATE, EVICT -> true;
            case INSERT, REVIEWED, REDIRECT, LEASE, SIGN -> false;
        };
    }

    private static long sizeOf(Event event) {
        return EVENT_BYTES
                + (event.change() instanceof Insert insert
                        ? (insert.content().inline() == null
                                        ? 0
                                        : insert.content().size())
                                + (long) NEED_BYTES * insert.content().needs().size()
                        : 0);
    }

    private Future<?> makeRoom(long bytes) {
        try {
            reserve.check(0);
            return Futures.here(admission.event(bytes));
        } catch (IOException e) {
            return failedFuture(e);
        }
    }

    private <R> Future<R> append(Supplier<CompletableFuture<R>> send) {
        if (!inFlight.tryAcquire()) {
            return failedFuture(Unavailable.overload("too many writes are in flight"));
        }
        return succeededFuture()
                .compose(unused -> Futures.here(send.get()))
                .recover(e -> failedFuture(
                        e instanceof KafkaException
                                ? new Unavailable("Kafka did not confirm the write: " + e.getMessage())
                                : e))
                .andThen(unused -> inFlight.release());
    }
}
