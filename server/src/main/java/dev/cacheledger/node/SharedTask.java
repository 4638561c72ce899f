package dev.cacheledger.node;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A blocking task, of which one run answers all who asked before it began. So at most one run ever waits. */
final class SharedTask<T> {
    private final Executor thread;
    private final Supplier<T> task;
    private @Nullable CompletableFuture<T> waiting;

    SharedTask(Executor thread, Supplier<T> task) {
        this.thread = thread;
        this.task = task;
    }

    synchronized CompletableFuture<T> ask() {
        if (waiting == null) {
            waiting = CompletableFuture.supplyAsync(this::run, thread);
        }
        return waiting;
    }

    private T run() {
        synchronized (this) {
            waiting = null;
        }
        return task.get();
    }
}
