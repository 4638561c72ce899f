package dev.cacheledger.cli.go;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.Digest;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;

/**
 * The local half of the cache, which several helpers may share. {@code outputs/} has each body under its hash, {@code actions/}
 * says which an action made, and {@code running/} has a locked file for each helper. A file's time is that of its last use.
 */
final class GoFolder implements Closeable {
    private static final Pattern ACTION = Pattern.compile("([0-9a-f]{64}) (\\d{1,18}) (\\d{1,15})\n");
    /** What a small file takes on most disks. */
    private static final long BLOCK_BYTES = 4096;

    /** What an action made, and when that was stored here. */
    record Output(String id, long size, Instant time, Path file) {}

    private record Stored(Path file, long bytes, long usedAt) {}

    private final Path root;
    private final String viewpoint;
    private final long maxBytes;
    private final Path mark;
    private final FileChannel running;
    private volatile boolean grown;

    /** Only what was stored from the same {@code viewpoint} is found, so that nothing passes from one scope to another. */
    GoFolder(Path root, String viewpoint, long maxBytes) throws IOException {
        this.viewpoint = viewpoint;
        this.root = root.toAbsolutePath();
        this.maxBytes = maxBytes;
        for (String folder : List.of("outputs", "actions", "running")) {
            Files.createDirectories(this.root.resolve(folder));
        }
        // It gets its place only once it is locked, or another helper could take it for a dead one's.
        Path draft = draft();
        this.running = FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        running.lock();
        this.mark = Files.move(draft, this.root.resolve("running").resolve(draft.getFileName()));
    }

    Optional<Output> find(String action) {
        try {
            Path entry = entryOf(action);
            Matcher line = ACTION.matcher(Files.readString(entry));
            if (!line.matches()) {
                return Optional.empty();
            }
            Output output = output(
                    line.group(1), Long.parseLong(line.group(2)), Instant.ofEpochMilli(Long.parseLong(line.group(3))));
            FileTime now = FileTime.from(Instant.now());
            Files.setLastModifiedTime(entry, now);
            return Files.size(Files.setLastModifiedTime(output.file, now)) == output.size
                    ? Optional.of(output)
                    : Optional.empty();
        } catch (IOException missing) {
            return Optional.empty();
        }
    }

    /** Each file appears whole or not at all. */
    Output put(String action, String id, IOConsumer<OutputStream> body) throws IOException {
        grown = true;
        Path file = write(root.resolve("outputs").resolve(id), body);
        Output output = output(id, Files.size(file), Instant.now());
        write(
                entryOf(action),
                out -> out.write((id + " " + output.size + " " + output.time.toEpochMilli() + "\n").getBytes(UTF_8)));
        return output;
    }

    /** Brings the folder within its bound, least recently used first. Whatever a helper that is running has used stays. */
    @Override
    public void close() throws IOException {
        try (running) {
            if (grown) {
                trim(oldestHelper());
            }
            Files.deleteIfExists(mark);
        }
    }

    private void trim(long sparedSince) throws IOException {
        List<Stored> files = Stream.concat(list("outputs").stream(), list("actions").stream())
                .sorted(Comparator.comparingLong(Stored::usedAt))
                .toList();
        long bytes = files.stream().mapToLong(Stored::bytes).sum();
        for (Stored stored : files) {
            if (bytes > maxBytes
                    && stored.file.toFile().lastModified() < sparedSince
                    && Files.deleteIfExists(stored.file)) {
                bytes -= stored.bytes;
            }
        }
    }

    /** When the earliest of the running helpers began. The marks of dead ones are removed on the way. */
    private long oldestHelper() throws IOException {
        long oldest = Long.MAX_VALUE;
        for (Stored helper : list("running")) {
            if (helper.file.equals(mark) || isLocked(helper.file)) {
                oldest = Math.min(oldest, helper.usedAt);
            } else {
                Files.deleteIfExists(helper.file);
            }
        }
        return oldest;
    }

    private static boolean isLocked(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE);
                FileLock lock = channel.tryLock()) {
            return lock == null;
        } catch (OverlappingFileLockException inThisProcess) {
            return true;
        } catch (NoSuchFileException ended) {
            return false;
        }
    }

    private List<Stored> list(String folder) throws IOException {
        try (Stream<Path> files = Files.list(root.resolve(folder))) {
            return files.map(file -> new Stored(
                            file,
                            Math.max(BLOCK_BYTES, file.toFile().length()),
                            file.toFile().lastModified()))
                    .toList();
        }
    }

    private Path write(Path file, IOConsumer<OutputStream> body) throws IOException {
        Path draft = draft();
        try {
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft), 1 << 16)) {
                body.accept(out);
            }
            return Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** One that a crash leaves is trimmed like any output. */
    private Path draft() {
        return root.resolve("outputs").resolve(UUID.randomUUID() + ".draft");
    }

    private Path entryOf(String action) {
        return root.resolve("actions")
                .resolve(Digest.of((action + viewpoint).getBytes(UTF_8)).hex());
    }

    private Output output(String id, long size, Instant time) {
        return new Output(id, size, time, root.resolve("outputs").resolve(id));
    }
}
