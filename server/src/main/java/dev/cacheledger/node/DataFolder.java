package dev.cacheledger.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.files.FileFailures;
import dev.cacheledger.files.Folders;
import dev.cacheledger.trust.LogSigner;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node's folder, which it holds locked. */
public final class DataFolder implements AutoCloseable {
    private static final int SESSION_KEY_BYTES = 32;

    private final Path root;
    private final @Nullable Path sharedBlobs;
    private final FileChannel lock;
    private final String nodeId;

    public DataFolder(NodeSettings settings) {
        Path folder = settings.data();
        this.sharedBlobs = settings.blobs();
        this.root = folder.toAbsolutePath().normalize();
        try {
            createPrivately(root);
            this.lock = FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (!tryLock(lock)) {
                lock.close();
                throw new CannotStart("the data folder " + root
                        + " is in use by another cacheledger; stop that one, or choose another --data");
            }
            this.nodeId = readOrCreateId(root.resolve("node-id"));
        } catch (IOException e) {
            throw new CannotStart(
                    "cannot write to the data folder " + root + " (" + FileFailures.reason(e)
                            + "); choose another --data",
                    e);
        }
    }

    public Path root() {
        return root;
    }

    /** The embedded broker's log: the ledger itself. */
    Path kafka() {
        return kafkaIn(root);
    }

    static Path kafkaIn(Path folder) {
        return folder.resolve("kafka");
    }

    /** For the temporary tables of a check or an export. */
    Path scratch() {
        return root.resolve("scratch");
    }

    /** Deletes what the state's folder holds, except these names. The folder itself may be a link or a mount point. */
    void dropStateExcept(Set<String> kept) throws IOException {
        Path dropped = Files.createDirectories(state()).resolve("dropped");
        Folders.delete(dropped);
        try (Stream<Path> all = Files.list(state())) {
            for (Path folder : all.filter(
                            each -> !kept.contains(each.getFileName().toString()))
                    .toList()) {
                // After a crash, it is all there or none of it is.
                Folders.delete(Files.move(folder, dropped));
            }
        }
    }

    /** Derived from the log, and safe to delete. */
    Path state() {
        return root.resolve("state");
    }

    /** With the embedded broker, what the log led to before it was cut. */
    Path snapshots() {
        return root.resolve("snapshots");
    }

    Path bucketCopies() {
        return root.resolve("s3-cache");
    }

    Path blobs() {
        return requireNonNullElse(sharedBlobs, root.resolve("blobs"));
    }

    /** On the blobs' file system, so that an upload can be renamed into place. */
    Path staging() {
        return sharedBlobs == null ? root.resolve("staging") : sharedBlobs.resolve(".staging-" + nodeId);
    }

    /** What a node that is alone signs sessions with. It is made at the first call. */
    byte[] sessionKey() throws IOException {
        Path file = root.resolve("session-key");
        if (!Files.exists(file) || Files.size(file) != SESSION_KEY_BYTES) {
            Folders.writePrivately(file, random(SESSION_KEY_BYTES));
        }
        return Files.readAllBytes(file);
    }

    /** The file of the key that a node that is alone signs checkpoints with. It is made at the first call. */
    Path logKey() throws IOException {
        Path file = root.resolve("log-key.pem");
        if (!Files.exists(file)) {
            Folders.writePrivately(
                    file, LogSigner.pemOf(random(LogSigner.SEED_BYTES)).getBytes(UTF_8));
        }
        return file;
    }

    /** A folder that is there keeps the permissions that it was given. */
    private static void createPrivately(Path folder) throws IOException {
        boolean isNew = !Files.exists(folder);
        Files.createDirectories(folder);
        if (isNew && Files.getFileStore(folder).supportsFileAttributeView("posix")) {
            Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
        }
    }

    private static byte[] random(int length) {
        byte[] bytes = new byte[length];
        new SecureRandom().nextBytes(bytes);
        return bytes;
    }

    /** The same for every start in this folder. */
    String nodeId() {
        return nodeId;
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }

    private static boolean tryLock(FileChannel channel) throws IOException {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException heldByThisProcess) {
            return false;
        }
    }

    private static String readOrCreateId(Path file) throws IOException {
        if (!Files.exists(file) || Files.size(file) == 0) {
            Files.writeString(file, UUID.randomUUID() + "\n");
        }
        return Files.readString(file).strip();
    }
}
