package dev.cacheledger.triggers;

import static io.vertx.core.Future.failedFuture;

import dev.cacheledger.query.Unavailable;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** A few threads for blocking work, with a bounded queue. */
final class Workers {
    private static final int MAX_WAITING = 2048;

    private final WorkerExecutor threads;
    private final Semaphore places = new Semaphore(MAX_WAITING);
    private final String work;

    Workers(Vertx vertx, String work, int threads) {
        this.threads = vertx.createSharedWorkerExecutor("cacheledger-" + work, threads, 5, TimeUnit.MINUTES);
        this.work = work;
    }

    <T> Future<T> run(Callable<T> task) {
        return places.tryAcquire()
                ? threads.executeBlocking(task, false).andThen(unused -> places.release())
                : failedFuture(new Unavailable(MAX_WAITING + " " + work + " are waiting already"));
    }
}
