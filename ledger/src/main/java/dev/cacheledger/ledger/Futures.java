package dev.cacheledger.ledger;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.Supplier;

/** Brings results from other threads back to the event loop that asked. */
public final class Futures {
    private Futures() {}

    public static <T> Future<T> here(CompletableFuture<T> future) {
        if (future.isDone() && !future.isCompletedExceptionally()) {
            return succeededFuture(future.join());
        }
        Context context = Vertx.currentContext();
        Future<T> result =
                context == null ? Future.fromCompletionStage(future) : Future.fromCompletionStage(future, context);
        return result.recover(
                e -> failedFuture(e instanceof CompletionException ? requireNonNullElse(e.getCause(), e) : e));
    }

    public static <T> Future<List<T>> all(List<Future<T>> futures) {
        return Future.all(futures)
                .map(unused -> futures.stream().map(Future::result).toList());
    }

    /** Runs {@code step} on each item, {@code width} at a time, and gives the results in order. */
    public static <A, B> Future<List<B>> each(List<A> items, int width, Function<A, Future<B>> step) {
        List<B> results = new ArrayList<>(items.size());
        return repeat(() -> {
                    List<A> batch = items.subList(results.size(), Math.min(items.size(), results.size() + width));
                    return all(batch.stream().map(step).toList())
                            .map(done -> results.addAll(done) && results.size() < items.size());
                })
                .map(results);
    }

    /** Runs {@code step} until it gives false. Unlike a chain of composed futures, this does not deepen the stack. */
    public static Future<?> repeat(Supplier<Future<Boolean>> step) {
        Promise<Void> done = Promise.promise();
        repeat(step, done);
        return done.future();
    }

    private static void repeat(Supplier<Future<Boolean>> step, Promise<Void> done) {
        Future<Boolean> again;
        do {
            again = succeededFuture().compose(unused -> step.get());
        } while (again.succeeded() && again.result());
        again.onFailure(done::fail).onSuccess(more -> {
            if (more) {
                repeat(step, done);
            } else {
                done.complete();
            }
        });
    }
}
