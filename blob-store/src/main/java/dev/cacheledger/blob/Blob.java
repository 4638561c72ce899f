package dev.cacheledger.blob;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.util.Optional;

/** An open blob. Its bytes stay readable until it is closed, even if it is deleted meanwhile. */
public record Blob(BlobInfo info, FileChannel channel, Runnable onClose) implements Closeable {
    public Blob(BlobInfo info, FileChannel channel) {
        this(info, channel, () -> {});
    }

    interface Opening {
        Optional<Blob> open() throws IOException;
    }

    /** Opens a blob that the caller holds. {@code release} runs when it is closed, or at once if none is opened. */
    static Optional<Blob> whileHeld(Opening opening, Runnable release) throws IOException {
        Optional<Blob> blob = Optional.empty();
        try {
            blob = opening.open();
            return blob.map(open -> open.alsoOnClose(release));
        } finally {
            if (blob.isEmpty()) {
                release.run();
            }
        }
    }

    Blob alsoOnClose(Runnable more) {
        return new Blob(info, channel, () -> {
            onClose.run();
            more.run();
        });
    }

    /** Reads from the start. The stream need not be closed, and closing it closes nothing. */
    public InputStream stream() {
        return new ChannelRange(channel, 0, Long.MAX_VALUE);
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            onClose.run();
        }
    }
}
