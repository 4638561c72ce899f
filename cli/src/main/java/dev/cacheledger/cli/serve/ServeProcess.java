package dev.cacheledger.cli.serve;

import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Progress;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.Sizes;
import dev.cacheledger.model.Times;
import dev.cacheledger.node.DataFolder;
import dev.cacheledger.node.Logging;
import dev.cacheledger.node.Node;
import dev.cacheledger.node.NodeSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The life of the {@code serve} process: start, say so, and stop on a signal or when the fold cannot go on. */
final class ServeProcess {
    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final Duration REPORT_EVERY = Duration.ofSeconds(15);
    private static final Duration LONGEST_STOP = Duration.ofSeconds(90);

    private final Terminal terminal;
    private final CompletableFuture<String> signalled = new CompletableFuture<>();
    private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();

    private ServeProcess(Terminal terminal) {
        this.terminal = terminal;
    }

    public static int run(NodeSettings settings, Terminal terminal) throws IOException {
        DataFolder data = new DataFolder(settings);
        Logging.start(data, terminal.err());
        ServeProcess serving = new ServeProcess(terminal);
        Runtime.getRuntime().addShutdownHook(new Thread(serving::onShutdown, "cacheledger-stop"));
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
        try (Node node = Node.start(settings, data)) {
            CompletableFuture<Object> end = CompletableFuture.anyOf(signalled, node.stopped());
            if (awaitReady(node, end)) {
                announce(node, settings, data);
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

    private void announce(Node node, NodeSettings settings, DataFolder data) {
        String url = node.url().toString();
        String flag = url.equals("http://127.0.0.1:7070") ? "" : " --url " + url;
        terminal.say("cacheledger is serving at " + url);
        terminal.say("  data   " + data.root());
        terminal.say(
                "  kafka  " + node.bootstrapServers() + " (" + (settings.bootstrapServers() == null ? "embedded, " : "")
                        + Columns.count(node.partitions(), "partition") + ")");
        terminal.say("  disk   " + bounds(settings));
        terminal.say("  try    echo hello | cacheledger put greeting" + flag);
        terminal.say("         export CCACHE_REMOTE_STORAGE=" + url + "/ccache/default");
        terminal.out().flush();
    }

    private static String bounds(NodeSettings settings) {
        Duration keep = settings.live().atStart().historyOrNone().keep();
        String history = keep == null ? "" : "; history is kept for " + Times.format(keep);
        if (settings.maxDisk() != null) {
            return "at most " + Sizes.format(settings.maxDisk()) + history;
        } else if (keep != null) {
            return (settings.maxBytes() == null
                            ? "no budget for blobs, which --max-size gives"
                            : "blobs take at most " + Sizes.format(settings.maxBytes()))
                    + history;
        }
        return "no budget, so it grows for good; set "
                + (settings.bootstrapServers() == null ? "--max-disk" : "history.keep") + " to bound it";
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
