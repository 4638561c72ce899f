package dev.cacheledger.cluster;

import dev.cacheledger.ledger.Futures;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Answers a batch of queries. One that fails is left out, as are those past 4 MiB, and one that would hold up the others for too long. */
final class BatchAnswer {
    private static final Duration PATIENCE = Duration.ofMillis(100);
    private static final int MAX_BYTES = 4 << 20;
    private static final byte[] LEFT_OUT = {};

    private BatchAnswer() {}

    static Future<byte[]> to(byte[] batch, Function<byte[], CompletableFuture<?>> ask) {
        List<CompletableFuture<?>> answers = new ArrayList<>();
        for (byte[] message : MessageList.split(batch)) {
            try {
                answers.add(ask.apply(message));
            } catch (RuntimeException refused) {
                answers.add(CompletableFuture.failedFuture(refused));
            }
        }
        return Futures.here(CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new)))
                .timeout(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
                .otherwiseEmpty()
                .map(unused -> join(answers));
    }

    private static byte[] join(List<CompletableFuture<?>> answers) {
        List<byte[]> messages = new ArrayList<>();
        long bytes = 0;
        for (CompletableFuture<?> answer : answers) {
            byte[] message = answer.isDone() && !answer.isCompletedExceptionally() && bytes < MAX_BYTES
                    ? PeerMessages.write(answer.join())
                    : LEFT_OUT;
            bytes += message.length;
            messages.add(message);
        }
        return MessageList.join(messages);
    }
}
