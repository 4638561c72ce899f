package dev.cacheledger.cli.run;

import dev.cacheledger.files.FileFailures;
import dev.cacheledger.model.Sizes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Shows one of a command's streams as it comes, and keeps a copy. */
final class Capture {
    private static final long MAX_BYTES = 1L << 30;

    private final PrintStream shown;
    private final OutputStream copy;
    /** Also the lock of the captures that share it, so that they show what they record in the same order. */
    private final Interleaving order;

    private final int stream;
    /** The copy, while nothing of it is shown. */
    private @Nullable Path held;

    private boolean finished;
    private volatile long size;
    private volatile @Nullable String problem;
    private volatile boolean open;
    private volatile boolean showing;

    private Capture(PrintStream shown, OutputStream copy, Interleaving order, int stream, @Nullable Path held) {
        this.shown = shown;
        this.copy = copy;
        this.order = order;
        this.stream = stream;
        this.held = held;
    }

    /** @param held whether nothing is shown until {@link #release} */
    static Capture into(Path file, PrintStream shown, Interleaving order, int stream, boolean held) throws IOException {
        return new Capture(shown, Files.newOutputStream(file), order, stream, held ? file : null);
    }

    /** Passes a stream on, and only counts it. */
    static Capture relay(PrintStream to) {
        return new Capture(to, OutputStream.nullOutputStream(), new Interleaving(List.of()), 0, null);
    }

    void start(InputStream source) {
        open = true;
        Thread thread = new Thread(() -> pump(source), "cacheledger-capture");
        thread.setDaemon(true);
        thread.start();
    }

    /** Whether more may come. */
    boolean isOpen() {
        return open;
    }

    /** Whether it is waiting for whoever reads from this process, and not for the command. */
    boolean isShowing() {
        return showing;
    }

    long size() {
        return size;
    }

    /** Closes the copy. Whatever the command prints afterwards is dropped. */
    void finish() throws IOException {
        synchronized (order) {
            finished = true;
            copy.close();
        }
    }

    /** Why the copy is incomplete, or null. */
    @Nullable
    String problem() {
        return problem;
    }

    /** Prints what was held back. */
    void release(PrintStream to) throws IOException {
        synchronized (order) {
            if (held != null) {
                Path file = held;
                held = null;
                Files.copy(file, to);
                to.flush();
            }
        }
    }

    private void pump(InputStream source) {
        byte[] buffer = new byte[Archive.BUFFER_BYTES];
        try (source) {
            for (int n; (n = source.read(buffer)) >= 0; showing = false) {
                showing = true;
                if (!accept(buffer, n)) {
                    break;
                }
            }
        } catch (IOException e) {
            problem = FileFailures.describe(e);
        } finally {
            showing = false;
            open = false;
        }
    }

    /** Returns false to close the pipe, so that the command learns that nobody reads, as it would without us. */
    private boolean accept(byte[] buffer, int length) throws IOException {
        synchronized (order) {
            if (finished) {
                return false;
            }
            size = size + length;
            if (problem == null) {
                keep(buffer, length);
            }
            if (held == null) {
                shown.write(buffer, 0, length);
                if (shown.checkError()) {
                    problem = "the command's output was closed";
                    return false;
                }
            }
            return true;
        }
    }

    private void keep(byte[] buffer, int length) throws IOException {
        try {
            if (size > MAX_BYTES) {
                throw new IOException("the command printed more than the limit of " + Sizes.format(MAX_BYTES));
            }
            order.add(stream, length);
            copy.write(buffer, 0, length);
        } catch (IOException e) {
            problem = FileFailures.describe(e);
            release(shown);
        }
    }
}
