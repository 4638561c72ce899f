package dev.cacheledger.cli.serve;

import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Progress;
import dev.cacheledger.cli.common.SignalHandlers;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.node.DataFolder;
import dev.cacheledger.node.Logging;
import dev.cacheledger.node.Node;
import dev.cacheledger.node.NodeSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The life of the {@code serve} process: start, say so, reload on SIGHUP, and stop on another signal or when the fold cannot go on. */
final class ServeProcess {
    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final Duration SLOW_START = Duration.ofSeconds(5);
    private static final Duration REPORT_EVERY = Duration.ofSeconds(15);
    private static final Duration LONGEST_STOP = Duration.ofSeconds(90);

    private final Terminal terminal;
    private final CompletableFuture<String> signalled = new CompletableFuture<>();
    private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();

    private final CompletableFuture<Node> started = new CompletableFuture<>();

    private ServeProcess(Terminal terminal) {
        this.terminal = terminal;
    }

    public static int run(NodeSettings settings, Terminal terminal) throws IOException {
        DataFolder data = new DataFolder(settings);
        Logging.start(data, terminal.err());
        ServeProcess serving = new ServeProcess(terminal);
        Runtime.getRuntime().addShutdownHook(new Thread(serving::onShutdown, "cacheledger-stop"));
        SignalHandlers.install("HUP", serving::reload);
        int code = Exit.FAILED;
        try {
            code = serving.serve(settings, data);
            return code;
        } finally {
            terminal.out().flush();
            serving.exitCode.complete(code);
        }
    }

    private int serve(NodeSettings settings, DataFolder data) {
        sayIfSlow(terminal.interactive() ? Duration.ZERO : SLOW_START, settings);
        try (Node node = Node.start(settings, data)) {
            started.complete(node);
            CompletableFuture<Object> end = CompletableFuture.anyOf(signalled, node.stopped());
            if (awaitReady(node, end)) {
                Banner.print(terminal, node, settings, data);
            }
            end.join();
            if (node.stopped().isDone()) {
                terminal.warn("stopping, because " + node.stopped().join());
                return Exit.FAILED;
            }
        }
        terminal.say("Stopped.");
        return Exit.OK;
    }

    private void sayIfSlow(Duration after, NodeSettings settings) {
        CompletableFuture.delayedExecutor(after.toMillis(), TimeUnit.MILLISECONDS)
                .execute(() -> {
                    if (!started.isDone() && !exitCode.isDone()) {
                        terminal.warn((after.isZero() ? "" : "still ") + "starting: "
                                + (settings.bootstrapServers() == null ? "opening the log" : "connecting to Kafka")
                                + ", and opening the state");
                        sayIfSlow(REPORT_EVERY, settings);
                    }
                });
    }

    private void reload() {
        if (started.isDone() && started.join().reload()) {
            terminal.warn("reloaded the configuration");
        }
    }

    private boolean awaitReady(Node node, CompletableFuture<?> end) {
        if (node.isUpgrading()) {
            terminal.warn("upgrading the state, by folding the log's "
                    + node.progress().total() + " records again; it is safe to interrupt this");
        }
        long start = System.nanoTime();
        long reports = 1;
        try (Progress bar = new Progress(terminal)) {
            while (!end.isDone() && !node.isReady()) {
                Node.Progress folded = node.progress();
                bar.show(folded.done(), folded.total(), "records");
                if (!terminal.interactive() && System.nanoTime() - start > reports * REPORT_EVERY.toNanos()) {
                    terminal.warn("still catching up with the log: " + folded.done() + " of " + folded.total()
                            + " records; " + node.url() + "/readyz says when that is done");
                    reports++;
                }
                LockSupport.parkNanos(PAUSE.toNanos());
            }
        }
        return !end.isDone();
    }

    /** A signal would end the JVM with 128 plus its number. A clean stop is a success, so this waits for it and says so. */
    private void onShutdown() {
        if (!exitCode.isDone()) {
            signalled.complete("a signal");
            Runtime.getRuntime()
                    .halt(exitCode.completeOnTimeout(Exit.FAILED, LONGEST_STOP.toSeconds(), TimeUnit.SECONDS)
                            .join());
        }
    }
}
