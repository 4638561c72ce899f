package dev.cacheledger.ledger;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.blob.DiskReserve;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Evict;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.producer.Appended;
import dev.cacheledger.producer.LedgerProducer;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.query.ReadReceipt;
import dev.cacheledger.query.ReadTimeline;
import dev.cacheledger.query.Unavailable;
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
    public static final Duration LINGER = Duration.ofMillis(3);

    private static final int MAX_IN_FLIGHT = 20_000;
    private static final int MAX_EVENTS_AT_ONE_TIME = 1000;

    /** With this many writes in flight, each waits up to {@link #LINGER} so that several share one fsync. */
    private static final int BATCH_FROM = 16;

    private final LedgerProducer producer;
    private final LedgerProducer batching;
    private final StateReader state;
    private final DiskReserve reserve;
    private final Semaphore room = new Semaphore(MAX_IN_FLIGHT);

    /** {@code producer} sends each event at once, and {@code batching} waits a little for more. */
    public LogWriter(LedgerProducer producer, LedgerProducer batching, StateReader state, DiskReserve reserve) {
        this.batching = batching;
        this.reserve = reserve;
        this.producer = producer;
        this.state = state;
    }

    public Future<Receipt> write(Event event) {
        boolean withdraws = event.change() instanceof Invalidate || event.change() instanceof Evict;
        LedgerProducer way = !withdraws && MAX_IN_FLIGHT - room.availablePermits() >= BATCH_FROM ? batching : producer;
        Instant sent = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        return append(withdraws, () -> way.append(event).thenCompose(appended -> receipt(event, appended, sent)));
    }

    /** All or none, in order. */
    public Future<?> writeAll(List<Event> events) {
        return append(
                false, () -> producer.appendAll(events).thenCompose(all -> state.askAfter(all, new ReadCursor())));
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
        return new ReadTimeline(like.change().namespace(), selector, false, null, true, MAX_EVENTS_AT_ONE_TIME);
    }

    /** The disk's reserve is for events that withdraw. */
    private <R> Future<R> append(boolean withdraws, Supplier<CompletableFuture<R>> send) {
        try {
            if (!withdraws) {
                reserve.check(0);
            }
        } catch (IOException e) {
            return failedFuture(e);
        }
        if (!room.tryAcquire()) {
            return failedFuture(Unavailable.overload("too many writes are in flight"));
        }
        return succeededFuture()
                .compose(unused -> Futures.here(send.get()))
                .recover(e -> failedFuture(
                        e instanceof KafkaException
                                ? new Unavailable("Kafka did not confirm the write: " + e.getMessage())
                                : e))
                .andThen(unused -> room.release());
    }
}
