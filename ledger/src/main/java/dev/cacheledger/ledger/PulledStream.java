package dev.cacheledger.ledger;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import java.util.Optional;
import java.util.function.Supplier;

/** A stream that asks its source for one piece at a time, for as long as it is not paused. It starts paused. */
final class PulledStream implements ReadStream<Buffer> {
    private final Supplier<Future<Optional<Buffer>>> source;
    private Handler<Buffer> pieces = unused -> {};
    private Handler<Void> end = unused -> {};
    private Handler<Throwable> failure = unused -> {};
    private long demand;
    private boolean pulling;
    private boolean ended;

    PulledStream(Supplier<Future<Optional<Buffer>>> source) {
        this.source = source;
    }

    @Override
    public ReadStream<Buffer> handler(Handler<Buffer> handler) {
        pieces = handler;
        return this;
    }

    @Override
    public ReadStream<Buffer> endHandler(Handler<Void> handler) {
        end = handler;
        return this;
    }

    @Override
    public ReadStream<Buffer> exceptionHandler(Handler<Throwable> handler) {
        failure = handler;
        return this;
    }

    @Override
    public ReadStream<Buffer> pause() {
        demand = 0;
        return this;
    }

    @Override
    public ReadStream<Buffer> resume() {
        return fetch(Long.MAX_VALUE);
    }

    @Override
    public ReadStream<Buffer> fetch(long amount) {
        demand = amount > Long.MAX_VALUE - demand ? Long.MAX_VALUE : demand + amount;
        if (!pulling && !ended && demand > 0) {
            pulling = true;
            Futures.repeat(() -> source.get().map(this::deliver)).onFailure(failure);
        }
        return this;
    }

    /** Returns whether to ask for more. */
    private boolean deliver(Optional<Buffer> piece) {
        demand = Math.max(0, demand - 1);
        ended = piece.isEmpty();
        piece.ifPresentOrElse(pieces::handle, () -> end.handle(null));
        pulling = !ended && demand > 0;
        return pulling;
    }
}
