package dev.cacheledger.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.cli.common.ChildProcesses;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.Sizes;
import dev.cacheledger.model.Times;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** How another program ended, and what it printed. */
record ProcessResult(int code, String out, String err) {
    static final int MAX_OUTPUT_BYTES = 64 * 1024 * 1024;

    private static final int SHOWN_CHARS = 600;

    /** Variables that a git hook sets, which would point git at the caller's repository in place of the target. */
    private static final List<String> GIT_LOCATION =
            List.of("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR");

    /** Runs a program without input. It is killed, with its children, if it outlasts {@code limit} or this process. */
    static ProcessResult running(Terminal terminal, Duration limit, List<String> command)
            throws IOException, InterruptedException {
        ProcessBuilder builder = ChildProcesses.of(terminal, command);
        builder.environment().keySet().removeAll(GIT_LOCATION);
        builder.environment().remove("CACHELEDGER_TOKEN");
        builder.environment().putIfAbsent("GIT_TERMINAL_PROMPT", "0");
        Process process = builder.start();
        Thread onExit = new Thread(() -> kill(process));
        Runtime.getRuntime().addShutdownHook(onExit);
        try {
            process.getOutputStream().close();
            CompletableFuture<byte[]> out = drain(process.getInputStream());
            CompletableFuture<byte[]> err = drain(process.getErrorStream());
            CompletableFuture.allOf(out, err, process.onExit()).get(limit.toMillis(), TimeUnit.MILLISECONDS);
            if (out.join().length > MAX_OUTPUT_BYTES) {
                throw new IOException(command.get(0) + " printed more than " + Sizes.format(MAX_OUTPUT_BYTES));
            }
            return new ProcessResult(
                    process.exitValue(), new String(out.join(), UTF_8).strip(), new String(err.join(), UTF_8));
        } catch (TimeoutException e) {
            throw new IOException(command.get(0) + " did not finish within " + Times.format(limit), e);
        } catch (ExecutionException e) {
            throw new IOException("cannot read what " + command.get(0) + " printed", e);
        } finally {
            kill(process);
            forget(onExit);
        }
    }

    /** Whether a signal ended it. */
    boolean killed() {
        return code > 128;
    }

    /** The end of what it said on standard error, on one line. */
    String complaint() {
        String all = Target.withoutCredentials(err).strip().replaceAll("\\s+", " ");
        return all.isEmpty() ? "exit code " + code : all.substring(Math.max(0, all.length() - SHOWN_CHARS));
    }

    /** Keeps one byte more than the limit, and drops the rest, so that the program is never blocked. */
    private static CompletableFuture<byte[]> drain(InputStream stream) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try (stream) {
                        byte[] kept = stream.readNBytes(MAX_OUTPUT_BYTES + 1);
                        stream.transferTo(OutputStream.nullOutputStream());
                        return kept;
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                },
                task -> {
                    Thread thread = new Thread(task, "cacheledger-output");
                    thread.setDaemon(true);
                    thread.start();
                });
    }

    private static void kill(Process process) {
        if (process.isAlive()) {
            List<ProcessHandle> children = process.descendants().toList();
            process.toHandle().destroyForcibly();
            children.forEach(ProcessHandle::destroyForcibly);
        }
    }

    private static void forget(Thread hook) {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException exiting) {
            // The hook is running, which does no harm.
        }
    }
}
