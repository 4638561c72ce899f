package dev.cacheledger.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A locked file, in which each holder can leave a note for the next. It excludes other threads and other processes,
 * and the operating system releases it if its process dies.
 */
final class SlotLock implements Closeable {
    private static final int MAX_NOTE_BYTES = 255;

    /** Closing any descriptor of a file drops the whole process's lock on it, so a held file is never opened again. */
    private static final Set<Path> HELD = new HashSet<>();

    private final Path file;
    private final FileChannel channel;

    private SlotLock(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    /** Null if another holds it. {@code file} must be a real path, so that it has one spelling. */
    static @Nullable SlotLock tryLock(Path file) throws IOException {
        synchronized (HELD) {
            if (HELD.contains(file)) {
                return null;
            }
            FileChannel channel = FileChannel.open(file, CREATE, READ, WRITE);
            boolean locked = false;
            try {
                locked = channel.tryLock() != null && HELD.add(file);
                return locked ? new SlotLock(file, channel) : null;
            } finally {
                if (!locked) {
                    channel.close();
                }
            }
        }
    }

    String note() throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(MAX_NOTE_BYTES);
        channel.read(bytes, 0);
        return UTF_8.decode(bytes.flip()).toString();
    }

    void note(String text) throws IOException {
        channel.truncate(0).write(UTF_8.encode(text), 0);
    }

    @Override
    public void close() throws IOException {
        synchronized (HELD) {
            HELD.remove(file);
            channel.close();
        }
    }
}
