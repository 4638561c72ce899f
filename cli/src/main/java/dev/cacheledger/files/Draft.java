package dev.cacheledger.files;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.UUID;

/** A file that appears under its name only when it is whole. Closing an unfinished draft removes it. */
public final class Draft implements Closeable {
    private final Path target;
    private final Path temporary;
    private final OutputStream out;

    /** A device or a pipe, such as {@code /dev/stdout}, cannot be replaced, and is written directly. */
    public Draft(Path file) throws IOException {
        boolean special = Files.exists(file) && !Files.isRegularFile(file);
        this.target = !special && Files.exists(file) ? file.toRealPath() : file;
        this.temporary = special ? target : target.resolveSibling(".cacheledger-" + UUID.randomUUID());
        try {
            this.out = Files.newOutputStream(temporary);
        } catch (IOException e) {
            throw new FileSystemException(file.toString(), null, FileFailures.reason(e));
        }
    }

    public OutputStream out() {
        return out;
    }

    public void finish() throws IOException {
        out.close();
        if (!temporary.equals(target)) {
            Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
        }
    }

    @Override
    public void close() throws IOException {
        out.close();
        if (!temporary.equals(target)) {
            Files.deleteIfExists(temporary);
        }
    }
}
