package dev.cacheledger.blob;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.util.Optional;
import java.util.concurrent.CompletionException;

/** An open blob. Its bytes stay readable until it is closed, even if it is deleted meanwhile. */
public record Blob(BlobInfo info, FileChannel channel, Arrival arrival, Runnable onClose) implements Closeable {
    public Blob(BlobInfo info, FileChannel channel) {
        this(info, channel, Arrival.OVER, () -> {});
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
        return new Blob(info, channel, arrival, () -> {
            onClose.run();
            more.run();
        });
    }

    /** Waits until the blob is whole, and reads from the start. The stream need not be closed, and closing it closes nothing. */
    public InputStream stream() throws IOException {
        try {
            arrival.whole().join();
        } catch (CompletionException e) {
            throw new StoreUnavailable("the download of " + info.key().path() + " failed", e);
        }
        return from(0);
    }

    /** Reads what has {@link #arrival arrived}, and waits for nothing. */
    public InputStream from(long offset) {
        return new ChannelRange(channel, offset, Long.MAX_VALUE);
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
