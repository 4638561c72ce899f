package dev.cacheledger.cli.run;

import dev.cacheledger.files.FileFailures;
import dev.cacheledger.model.Sizes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Shows one of a child's streams as it comes, and keeps a copy. */
final class Capture {
    private static final long MAX_BYTES = 1L << 30;
    /** A daemon that the command left behind may hold the pipe open for ever. */
    private static final Duration LINGER = Duration.ofSeconds(1);

    final Path file;

    private final PrintStream shown;
    private final OutputStream copy;
    private final Thread thread = new Thread(this::pump, "cacheledger-capture");
    private InputStream source = InputStream.nullInputStream();
    private long size;
    private boolean held;
    private boolean finished;
    private @Nullable String problem;
    private volatile boolean reading;

    /** @param held whether nothing is shown until {@link #release} */
    Capture(Path file, PrintStream shown, boolean held) throws IOException {
        this.file = file;
        this.shown = shown;
        this.held = held;
        this.copy = Files.newOutputStream(file);
    }

    void start(InputStream stream) {
        source = stream;
        thread.setDaemon(true);
        thread.start();
    }

    /** After the child has ended, waits for the rest of what it wrote, however slowly that is being read from us. */
    void finish() throws IOException, InterruptedException {
        for (long seen = -1; thread.isAlive() && !(reading && seen == size()); ) {
            seen = size();
            thread.join(LINGER.toMillis());
        }
        synchronized (this) {
            finished = true;
            copy.close();
        }
    }

    /** Why the copy is incomplete, or null. */
    synchronized @Nullable String problem() {
        return problem;
    }

    /** Prints what was held back. */
    synchronized void release(PrintStream to) throws IOException {
        if (held) {
            held = false;
            Files.copy(file, to);
            to.flush();
        }
    }

    private synchronized long size() {
        return size;
    }

    private void pump() {
        byte[] buffer = new byte[Archive.BUFFER_BYTES];
        try (InputStream in = source) {
            int n;
            do {
                reading = true;
                n = in.read(buffer);
                reading = false;
            } while (n >= 0 && accept(buffer, n));
        } catch (IOException e) {
            synchronized (this) {
                problem = FileFailures.describe(e);
            }
        }
    }

    /** Returns false to close the pipe, so that the child learns that nobody reads, as it would without us. */
    private synchronized boolean accept(byte[] buffer, int length) throws IOException {
        if (finished) {
            return false;
        }
        size += length;
        if (problem == null) {
            try {
                if (size > MAX_BYTES) {
                    throw new IOException("the command printed more than the limit of " + Sizes.format(MAX_BYTES));
                }
                copy.write(buffer, 0, length);
            } catch (IOException e) {
                problem = FileFailures.describe(e);
                release(shown);
            }
        }
        if (!held) {
            shown.write(buffer, 0, length);
            if (shown.checkError()) {
                problem = "the command's output was closed";
                return false;
            }
        }
        return true;
    }
}
