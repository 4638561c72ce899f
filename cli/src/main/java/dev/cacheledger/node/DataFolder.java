package dev.cacheledger.node;

import dev.cacheledger.files.FileFailures;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** A node's folder, which it holds locked. */
public final class DataFolder implements AutoCloseable {
    private final Path root;
    private final FileChannel lock;
    private final String nodeId;

    public DataFolder(Path folder) {
        this.root = folder.toAbsolutePath().normalize();
        try {
            Files.createDirectories(root);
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

    /** A file that is there while a rebuild drops the state. */
    Path dropping() {
        return root.resolve("dropping-state");
    }

    /** Derived from the log, and safe to delete. */
    Path state() {
        return root.resolve("state");
    }

    Path blobs() {
        return root.resolve("blobs");
    }

    Path blobUsage() {
        return root.resolve("blob-usage");
    }

    Path staging() {
        return root.resolve("staging");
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
