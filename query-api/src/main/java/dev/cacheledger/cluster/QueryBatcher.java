package dev.cacheledger.cluster;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Sends the quick queries for one node in batches. A batch leaves once the one before it has been answered, so a lone query
 * never waits. One that the batch's answer leaves out is asked again alone. So are all, if the node is of a release without batches.
 */
final class QueryBatcher {
    private static final int MAX_QUERIES = 64;

    /** How long a batch waits for the one before it, which may be held up. */
    private static final Duration MAX_WAIT = Duration.ofMillis(2);

    /** A way to another node. */
    interface Post {
        Future<byte[]> send(String address, String path, byte[] message);
    }

    private static final class Batch {
        final List<byte[]> messages = new ArrayList<>();
        final List<Promise<byte[]>> answers = new ArrayList<>();
        final Promise<Void> answered = Promise.promise();
        boolean sent;
    }

    private final Vertx vertx;
    private final Post post;
    private final Map<String, Batch> latest = new HashMap<>();

    QueryBatcher(Vertx vertx, Post post) {
        this.vertx = vertx;
        this.post = post;
    }

    synchronized Future<byte[]> ask(String address, byte[] message) {
        Batch batch = latest.get(address);
        if (batch == null || batch.sent || batch.messages.size() == MAX_QUERIES) {
            batch = open(address, batch != null && batch.sent ? batch.answered.future() : succeededFuture());
        }
        Promise<byte[]> answer = Promise.promise();
        batch.messages.add(message);
        batch.answers.add(answer);
        return answer.future();
    }

    private Batch open(String address, Future<?> before) {
        Batch batch = new Batch();
        latest.put(address, batch);
        Context context = vertx.getOrCreateContext();
        Future.any(before, before.isComplete() ? before : vertx.timer(MAX_WAIT))
                .onComplete(unused -> context.runOnContext(turn -> send(address, batch)));
        return batch;
    }

    private void send(String address, Batch batch) {
        synchronized (this) {
            batch.sent = true;
        }
        List<byte[]> messages = batch.messages;
        Future<List<byte[]>> answers = succeededFuture().compose(unused -> post(address, messages));
        answers.onComplete(unused -> finish(address, batch));
        for (int i = 0; i < messages.size(); i++) {
            int place = i;
            answers.compose(all -> place < all.size() && all.get(place).length > 0
                            ? succeededFuture(all.get(place))
                            : post.send(address, PeerRoutes.PATH, messages.get(place)))
                    .onComplete(batch.answers.get(place));
        }
    }

    private Future<List<byte[]>> post(String address, List<byte[]> messages) {
        return messages.size() == 1
                ? post.send(address, PeerRoutes.PATH, messages.get(0)).map(List::of)
                : post.send(address, PeerRoutes.BATCH_PATH, MessageList.join(messages))
                        .map(MessageList::split)
                        .recover(e -> e instanceof PeerClient.Declined ? succeededFuture(List.of()) : failedFuture(e));
    }

    private synchronized void finish(String address, Batch batch) {
        latest.remove(address, batch);
        batch.answered.complete();
    }
}
