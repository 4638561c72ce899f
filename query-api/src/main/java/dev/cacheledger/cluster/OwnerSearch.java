package dev.cacheledger.cluster;

import static io.vertx.core.Future.failedFuture;

import dev.cacheledger.query.Unavailable;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds a node that answers for one partition. Any that has it open is safe to ask, since each answers only from the end of
 * the log. Two can have it at once: a node whose coordinator is a deposed broker never hears that its group has gone on
 * without it. So a node that declines need not be the owner, and the one that answered last is asked first.
 */
final class OwnerSearch {
    /** An owner that is merely behind declines too, so only one query in this time goes on to ask every other node. */
    private static final Duration PAUSE = Duration.ofMillis(500);

    private final int partition;
    private final AtomicLong nextSearch = new AtomicLong(System.nanoTime());
    private volatile @Nullable String lastAnswered;

    OwnerSearch(int partition) {
        this.partition = partition;
    }

    /** {@code send} fails with {@link Unavailable} if that node has the partition open, and cannot answer. */
    <T> Future<T> ask(List<String> candidates, Function<String, Future<T>> send) {
        Deque<String> order = new ArrayDeque<>(candidates);
        String last = lastAnswered;
        if (last != null && order.remove(last)) {
            order.addFirst(last);
        }
        return askNext(order, send, null);
    }

    private <T> Future<T> askNext(
            Deque<String> order, Function<String, Future<T>> send, @Nullable Unavailable earlier) {
        String address = order.remove();
        return send.apply(address).onSuccess(unused -> lastAnswered = address).recover(failure -> {
            Unavailable declined = earlier == null && failure instanceof Unavailable first ? first : earlier;
            if (!order.isEmpty() && (declined == null || earlier != null || maySearch())) {
                return askNext(order, send, declined);
            }
            return failedFuture(
                    declined != null
                            ? declined
                            : new Unavailable(
                                    "no node answers for partition " + partition + " (" + failure.getMessage() + ")"));
        });
    }

    private boolean maySearch() {
        long due = nextSearch.get();
        return System.nanoTime() - due >= 0 && nextSearch.compareAndSet(due, System.nanoTime() + PAUSE.toNanos());
    }
}
