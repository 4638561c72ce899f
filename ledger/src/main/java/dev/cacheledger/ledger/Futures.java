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
        Promise<List<B>> done = Promise.promise();
        go(items, width, step, new ArrayList<>(items.size()), done);
        return done.future();
    }

    /** Loops while steps finish at once, so that a long list does not become a deep stack. */
    private static <A, B> void go(
            List<A> items, int width, Function<A, Future<B>> step, List<B> results, Promise<List<B>> done) {
        while (results.size() < items.size()) {
            List<A> batch = items.subList(results.size(), Math.min(items.size(), results.size() + width));
            Future<Boolean> added = succeededFuture()
                    .compose(unused -> all(batch.stream().map(step).toList()))
                    .map(results::addAll);
            if (!added.succeeded()) {
                added.onFailure(done::fail).onSuccess(unused -> go(items, width, step, results, done));
                return;
            }
        }
        done.complete(results);
    }
}
