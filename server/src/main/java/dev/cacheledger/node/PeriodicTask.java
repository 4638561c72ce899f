package dev.cacheledger.node;

import dev.cacheledger.query.Unavailable;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a chore again and again on a thread of its own, and once more when it is closed. */
final class PeriodicTask implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PeriodicTask.class);

    interface Chore {
        void run() throws IOException;
    }

    private final String what;
    private final Chore chore;
    private final ScheduledExecutorService thread;
    private @Nullable String lastFailure;
    private volatile boolean abandoned;

    /** {@code what} follows "Could not" in the log. */
    PeriodicTask(String what, Duration pause, Chore chore) {
        this.what = what;
        this.chore = chore;
        this.thread = Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "cacheledger: " + what));
        var unused =
                thread.scheduleWithFixedDelay(this::run, pause.toMillis(), pause.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** For a chore that may take long, and can be broken off anywhere. Closing interrupts it, and does not run it again. */
    static AutoCloseable abandonedAtClose(String what, Duration pause, Chore chore) {
        PeriodicTask task = new PeriodicTask(what, pause, chore);
        return () -> {
            task.abandoned = true;
            task.thread.shutdownNow();
            task.thread.awaitTermination(1, TimeUnit.SECONDS);
        };
    }

    @Override
    public void close() throws InterruptedException {
        thread.execute(this::run);
        thread.shutdown();
        if (!thread.awaitTermination(10, TimeUnit.SECONDS)) {
            thread.shutdownNow();
        }
    }

    /** A failure is logged when it is new, not each time that it repeats. */
    private void run() {
        try {
            chore.run();
            lastFailure = null;
        } catch (Unavailable e) {
            LOG.debug("Could not {} yet", what, e);
        } catch (IOException | RuntimeException e) {
            if (!abandoned && !e.toString().equals(lastFailure)) {
                LOG.warn("Could not {}", what, e);
            }
            lastFailure = e.toString();
        }
    }
}
