package dev.cacheledger.protocol.triggers;

import dev.cacheledger.http.Call;
import dev.cacheledger.http.HttpRefusal;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.query.Unavailable;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Anyone can send a payload, and it is in memory before it is verified. So all of them share one allowance. */
final class Payloads {
    private static final int MAX_BYTES = 25 * 1024 * 1024;
    private static final long MAX_SECONDS = 30;

    private final Semaphore room = new Semaphore(2 * MAX_BYTES);

    /** Lends the body to {@code use}. Room is taken as bytes arrive, so a client that only announces them holds none. */
    <T> Future<T> receive(Call call, Function<byte[], Future<T>> use) {
        ReadStream<Buffer> body = call.body().open(MAX_BYTES);
        Promise<byte[]> done = Promise.promise();
        Buffer whole = Buffer.buffer();
        Vertx vertx = Vertx.currentContext().owner();
        long timer = vertx.setTimer(
                TimeUnit.SECONDS.toMillis(MAX_SECONDS),
                unused -> done.tryFail(new HttpRefusal(408, "the body took over " + MAX_SECONDS + "s", Map.of())));
        body.exceptionHandler(e -> done.tryFail(Refusal.ofBrokenBody(e)));
        body.endHandler(unused -> done.tryComplete(whole.getBytes()));
        body.handler(chunk -> {
            if (done.future().isComplete()) {
                return;
            } else if (whole.length() + chunk.length() > MAX_BYTES) {
                done.fail(Refusal.tooLarge("the body", MAX_BYTES));
            } else if (room.tryAcquire(chunk.length())) {
                whole.appendBuffer(chunk);
            } else {
                done.fail(new Unavailable("too many large deliveries are under way"));
            }
        });
        body.resume();
        return done.future().compose(use).andThen(unused -> {
            vertx.cancelTimer(timer);
            room.release(whole.length());
        });
    }
}
