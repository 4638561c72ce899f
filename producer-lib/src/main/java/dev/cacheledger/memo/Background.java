package dev.cacheledger.memo;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Sizes;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The work that callers do not wait for: saves and early refreshes. Idle threads end, and none keeps a JVM alive. */
final class Background {
    /** For requests that a caller waits on, so it has about as many threads as there are callers. */
    static final Executor REQUESTS = Executors.newCachedThreadPool(daemons("request"));

    private static final int SAVE_THREADS = 8;
    private static final int MAX_UNSAVED_BYTES = 128 << 20;
    /** What a save counts for at least, which bounds their number too. */
    private static final int SMALLEST_SAVE_BYTES = 4096;

    private static final int REFRESH_THREADS = 4;
    private static final int MAX_REFRESHES = 1000;

    private final ThreadPoolExecutor saves = pool("save", SAVE_THREADS);
    private final ThreadPoolExecutor refreshes = pool("refresh", REFRESH_THREADS);
    private final Semaphore room = new Semaphore(MAX_UNSAVED_BYTES);
    private final Set<KeyId> refreshing = ConcurrentHashMap.newKeySet();

    /** Throws {@link RejectedExecutionException} if too much is waiting to be saved, or after {@link #close}. */
    void save(int bytes, Runnable save) {
        int weight = Math.min(MAX_UNSAVED_BYTES, Math.max(SMALLEST_SAVE_BYTES, bytes));
        if (!room.tryAcquire(weight)) {
            throw new RejectedExecutionException(Sizes.format(MAX_UNSAVED_BYTES) + " are waiting to be saved already");
        }
        saves.execute(() -> {
            try {
                save.run();
            } finally {
                room.release(weight);
            }
        });
    }

    /** Does nothing if the key is being refreshed, or too many are: a later hit asks again. */
    void refresh(KeyId id, Runnable refresh) {
        if (refreshing.size() < MAX_REFRESHES && refreshing.add(id)) {
            try {
                refreshes.execute(() -> {
                    try {
                        if (!isClosed()) {
                            refresh.run();
                        }
                    } finally {
                        refreshing.remove(id);
                    }
                });
            } catch (RejectedExecutionException closed) {
                refreshing.remove(id);
            }
        }
    }

    boolean isClosed() {
        return refreshes.isShutdown();
    }

    /** Refreshes end first, since each leaves a save behind. */
    void close() {
        for (ThreadPoolExecutor pool : List.of(refreshes, saves)) {
            pool.shutdown();
            try {
                pool.awaitTermination(Long.MAX_VALUE, TimeUnit.NANOSECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static ThreadPoolExecutor pool(String job, int threads) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                threads, threads, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), daemons(job), (task, closed) -> {
                    throw new RejectedExecutionException("the memoizer is closed");
                });
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }

    private static ThreadFactory daemons(String job) {
        return task -> {
            Thread thread = new Thread(task, "cacheledger-memo-" + job);
            thread.setDaemon(true);
            return thread;
        };
    }
}
