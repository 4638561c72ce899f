package dev.cacheledger.http;

import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;

/** A request's body that reports an exception, in place of its end, if it does not match its checksums. */
final class CheckedBody implements ReadStream<Buffer> {
    private final ReadStream<Buffer> body;
    private final Checksums checksums;
    private Handler<Throwable> failed = unused -> {};

    CheckedBody(ReadStream<Buffer> body, Checksums checksums) {
        this.body = body;
        this.checksums = checksums;
    }

    @Override
    public ReadStream<Buffer> handler(Handler<Buffer> handler) {
        body.handler(chunk -> {
            checksums.update(chunk.getBytes());
            handler.handle(chunk);
        });
        return this;
    }

    @Override
    public ReadStream<Buffer> endHandler(Handler<Void> handler) {
        body.endHandler(end -> checksums.mismatch().ifPresentOrElse(failed::handle, () -> handler.handle(null)));
        return this;
    }

    @Override
    public ReadStream<Buffer> exceptionHandler(Handler<Throwable> handler) {
        failed = handler;
        body.exceptionHandler(handler);
        return this;
    }

    @Override
    public ReadStream<Buffer> pause() {
        body.pause();
        return this;
    }

    @Override
    public ReadStream<Buffer> resume() {
        body.resume();
        return this;
    }

    @Override
    public ReadStream<Buffer> fetch(long amount) {
        body.fetch(amount);
        return this;
    }
}
