package dev.cacheledger.cli.common;

import dev.cacheledger.model.Text;
import java.time.Duration;

/** A progress bar on a terminal, and nothing anywhere else. */
public final class Progress implements AutoCloseable {
    private static final int WIDTH = 30;
    private static final Duration REDRAW = Duration.ofMillis(100);

    private final Terminal terminal;
    private long drawnAt = System.nanoTime() - REDRAW.toNanos();
    private int frame;

    public Progress(Terminal terminal) {
        this.terminal = terminal;
    }

    /** With a negative {@code fraction}, for work of unknown length, the bar only moves. */
    public void show(double fraction, String text) {
        if (terminal.interactive() && System.nanoTime() - drawnAt >= REDRAW.toNanos()) {
            drawnAt = System.nanoTime();
            int start = fraction < 0 ? frame++ % (WIDTH - 2) : 0;
            int length = fraction < 0 ? 3 : (int) Math.round(Math.min(1, fraction) * WIDTH);
            terminal.err()
                    .print("\r[" + " ".repeat(start) + "#".repeat(length) + " ".repeat(WIDTH - start - length) + "] "
                            + Text.escape(text) + "\u001b[K");
        }
    }

    public void show(long done, long total, String noun) {
        show(done / (double) Math.max(1, total), done + " of " + total + " " + noun);
    }

    @Override
    public void close() {
        if (terminal.interactive()) {
            terminal.err().print("\r\u001b[K");
        }
    }
}
