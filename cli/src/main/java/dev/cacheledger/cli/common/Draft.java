package dev.cacheledger.cli.common;

import dev.cacheledger.files.FileFailures;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/** Output that reaches its destination only when it is whole. Closing an unfinished draft removes it. */
public final class Draft implements Closeable {

    private final Path file;
    private final IOConsumer<Path> delivery;
    private @Nullable OutputStream out;

    private Draft(Path file, IOConsumer<Path> delivery) {
        this.file = file;
        this.delivery = delivery;
    }

    /** A draft of {@code target}, or without one, of what goes to {@code otherwise}. */
    public static Draft of(@Nullable Path target, OutputStream otherwise) throws IOException {
        return target == null
                ? new Draft(Files.createTempFile("cacheledger-", ".draft"), draft -> Files.copy(draft, otherwise))
                : of(target);
    }

    /** A device or a pipe, such as {@code /dev/stdout}, cannot be replaced, so it is written to in the end. */
    public static Draft of(Path target) throws IOException {
        if (Files.isDirectory(target)) {
            throw new FileSystemException(target.toString(), null, "is a folder");
        } else if (Files.exists(target) && !Files.isRegularFile(target)) {
            return new Draft(Files.createTempFile("cacheledger-", ".draft"), draft -> {
                try (OutputStream device = Files.newOutputStream(target)) {
                    Files.copy(draft, device);
                }
            });
        }
        Path real = Files.exists(target) ? target.toRealPath() : target;
        try {
            return new Draft(
                    Files.createFile(real.resolveSibling(".cacheledger-" + UUID.randomUUID())),
                    draft -> Files.move(draft, real, StandardCopyOption.ATOMIC_MOVE));
        } catch (IOException e) {
            throw new FileSystemException(target.toString(), null, FileFailures.reason(e));
        }
    }

    /** Where the draft is meanwhile. */
    public Path file() {
        return file;
    }

    public OutputStream out() throws IOException {
        out = out == null ? Files.newOutputStream(file) : out;
        return out;
    }

    /** Waits until what was written is on the disk. */
    public void sync() throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.force(true);
        }
    }

    public void finish() throws IOException {
        if (out != null) {
            out.close();
        }
        delivery.accept(file);
    }

    @Override
    public void close() throws IOException {
        if (out != null) {
            out.close();
        }
        Files.deleteIfExists(file);
    }
}
