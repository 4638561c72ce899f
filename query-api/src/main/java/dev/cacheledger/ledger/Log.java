package dev.cacheledger.ledger;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.blob.DiskReserve;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Evict;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.model.Text;
import dev.cacheledger.producer.Appended;
import dev.cacheledger.producer.LedgerProducer;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.query.ReadReceipt;
import dev.cacheledger.query.StateQuery;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;

/** Appends an event, and waits until it is applied. */
public final class Log {
    /** How long the batching producer waits for more events. */
    public static final Duration LINGER = Duration.ofMillis(3);

    private static final int MAX_IN_FLIGHT = 20_000;

    /** With this many writes in flight, a wait for company costs each less than the sync that it then shares. */
    private static final int CROWD = 16;

    private final LedgerProducer producer;
    private final LedgerProducer batching;
    private final State state;
    private final DiskReserve reserve;
    private final Semaphore room = new Semaphore(MAX_IN_FLIGHT);

    /** {@code producer} sends each event at once, and {@code batching} waits a little for more. */
    public Log(LedgerProducer producer, LedgerProducer batching, State state, DiskReserve reserve) {
        this.batching = batching;
        this.reserve = reserve;
        this.producer = producer;
        this.state = state;
    }

    public Future<Receipt> write(Event event) {
        ReadReceipt query = new ReadReceipt(Receipt.identityOf(event));
        boolean withdraws = event.change() instanceof Invalidate || event.change() instanceof Evict;
        LedgerProducer way = !withdraws && MAX_IN_FLIGHT - room.availablePermits() >= CROWD ? batching : producer;
        return append(withdraws, () -> way.append(event), query)
                .map(receipts -> checkSameRequest(
                        event,
                        receipts.get(0)
                                .orElseThrow(() -> new IllegalStateException("the fold skipped an event of ours"))));
    }

    /** All or none, in order. */
    public Future<?> writeAll(List<Event> events) {
        return append(false, () -> producer.appendAll(events), new ReadCursor());
    }

    /** Puts {@code query} to each partition that was appended to, once it has applied that. The disk's reserve is for events that withdraw. */
    private <R> Future<List<R>> append(
            boolean withdraws, Supplier<CompletableFuture<Appended>> send, StateQuery<R> query) {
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
                .compose(unused -> Futures.here(send.get().thenCompose(appended -> state.askAfter(appended, query))))
                .recover(e -> failedFuture(
                        e instanceof KafkaException
                                ? new Unavailable("Kafka did not confirm the write: " + e.getMessage())
                                : e))
                .andThen(unused -> room.release());
    }

    private static Receipt checkSameRequest(Event event, Receipt receipt) {
        if (receipt.gist() != Receipt.gistOf(event.change())) {
            throw new Refusal(
                    Refusal.Kind.EVENT_ID_REUSED,
                    "the Idempotency-Key " + Text.quote(event.eventId())
                            + " belongs to a different request, so this one had no effect; give each write its own");
        }
        return receipt;
    }
}
