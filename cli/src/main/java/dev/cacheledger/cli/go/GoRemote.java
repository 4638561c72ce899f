package dev.cacheledger.cli.go;

import dev.cacheledger.client.Download;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Times;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOSupplier;

/** The ledger's half of the cache. No failure here reaches the build: the first is reported, and a few in a row end the trying. */
final class GoRemote {
    private static final int MAX_FAILURES = 3;
    private static final int UPLOADS_AT_ONCE = 4;
    private static final int MAX_WAITING = 100_000;
    private static final Duration LONGEST_FINISH = Duration.ofMinutes(5);

    /** Downloads, or uploads. A token may be good for one and not for the other. */
    private final class Direction {
        private final String what;
        private final AtomicInteger failuresInARow = new AtomicInteger();
        private final AtomicBoolean reported = new AtomicBoolean();

        Direction(String what) {
            this.what = what;
        }

        <T> Optional<T> attempt(IOSupplier<Optional<T>> request) {
            try {
                if (failuresInARow.get() < MAX_FAILURES) {
                    Optional<T> answer = request.get();
                    failuresInARow.set(0);
                    return answer;
                }
            } catch (IOException | RuntimeException e) {
                failuresInARow.incrementAndGet();
                report(e.getMessage()
                        + (e instanceof LedgerException refusal && refusal.status() > 0
                                ? " (" + refusal.status() + ")"
                                : ""));
            }
            return Optional.empty();
        }

        void report(String why) {
            if (!reported.getAndSet(true)) {
                warnings.accept("cannot " + what + " the cache, so the build goes on without that: " + why);
            }
        }
    }

    private final LedgerClient client;
    private final GoFolder folder;
    private final Consumer<String> warnings;
    private final Direction downloads = new Direction("read from");
    private final Direction uploads = new Direction("write to");
    private final ExecutorService uploading = new ThreadPoolExecutor(
            UPLOADS_AT_ONCE,
            UPLOADS_AT_ONCE,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(MAX_WAITING),
            (dropped, pool) -> uploads.report("over " + MAX_WAITING + " uploads are waiting"));

    GoRemote(LedgerClient client, GoFolder folder, Consumer<String> warnings) {
        this.client = client;
        this.folder = folder;
        this.warnings = warnings;
    }

    /** Copies an action's output into the folder. An output's id is its SHA-256, which the download is checked against. */
    Optional<GoFolder.Output> fetch(String action) {
        return downloads.attempt(() -> {
            try (Download download = client.download(keyOf(action), ReadOptions.DEFAULT)) {
                return download.served()
                        ? Optional.of(folder.put(action, download.digest().hex(), download::writeTo))
                        : Optional.empty();
            }
        });
    }

    /** Returns at once. Inserts replace, since Go rewrites the entry that lists a test's inputs. */
    void uploadLater(String action, GoFolder.Output output) {
        uploading.execute(() -> uploads.attempt(
                () -> Digest.Algorithm.SHA256.of(output.file()).hex().equals(output.id())
                        ? Optional.of(
                                client.put(keyOf(action), output.file(), PutOptions.DEFAULT.withMode(Mode.REPLACE)))
                        : Optional.empty()));
    }

    /** Waits for the uploads. */
    void finish() throws InterruptedException {
        uploading.shutdown();
        if (!uploading.awaitTermination(LONGEST_FINISH.toSeconds(), TimeUnit.SECONDS)) {
            uploads.report("the uploads did not end within " + Times.format(LONGEST_FINISH) + " of the build");
            uploading.shutdownNow();
        }
    }

    private Key keyOf(String action) {
        return client.key(Map.of("tool", "go", "action", action));
    }
}
