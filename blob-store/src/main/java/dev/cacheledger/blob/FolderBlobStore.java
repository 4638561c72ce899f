package dev.cacheledger.blob;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/** One file per blob. A file appears under its name only when it is whole and synced. Several processes may share the folder. */
public final class FolderBlobStore implements BlobStore {
    /** The dot keeps it apart from every namespace's folder. */
    private static final String ID_FILE = ".store-id";

    private static final int MAX_REMEMBERED = 10_000;

    private final Path root;
    private final boolean shared;
    private final Cache<Path, Boolean> durable =
            Caffeine.newBuilder().maximumSize(MAX_REMEMBERED).build();

    /** For a folder on a local disk. */
    public FolderBlobStore(Path root) throws IOException {
        this(root, false);
    }

    /** {@code shared} says that the folder may be on a network's file system, which can stall. */
    public FolderBlobStore(Path root, boolean shared) throws IOException {
        this.shared = shared;
        this.root = Files.createDirectories(root.toAbsolutePath());
    }

    @Override
    public void put(BlobKey key, Upload upload) throws IOException {
        Path target = fileOf(key);
        Path folder = createFolder(requireNonNull(target.getParent()));
        if (!Files.exists(target)) {
            upload.withDurableFile(file -> publish(file, target));
        }
        // Whoever put it there may not have synced its name yet.
        sync(folder);
    }

    /** A random name for this folder, the same for every process that uses it. */
    public String id() throws IOException {
        Path file = root.resolve(ID_FILE);
        if (!Files.exists(file)) {
            String id = UUID.randomUUID().toString();
            Path draft = root.resolve(ID_FILE + "." + id);
            try {
                sync(Files.writeString(draft, id + "\n"));
                publish(draft, file);
                sync(root);
            } finally {
                Files.deleteIfExists(draft);
            }
        }
        return Files.readString(file).strip();
    }

    @Override
    public Optional<BlobInfo> find(BlobKey key) throws IOException {
        try {
            return Optional.of(info(key, Files.readAttributes(fileOf(key), BasicFileAttributes.class)));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    /** Unlike {@link #find}, this makes no exception for an absent file. It cannot tell one from a failure, which a network's file system may have. */
    @Override
    public boolean exists(BlobKey key) throws IOException {
        return shared ? find(key).isPresent() : Files.exists(fileOf(key));
    }

    @Override
    public Optional<Blob> open(BlobKey key) throws IOException {
        Optional<BlobInfo> info = find(key);
        try {
            return info.isEmpty() ? Optional.empty() : Optional.of(new Blob(info.get(), FileChannel.open(fileOf(key))));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    @Override
    public Optional<Blob> openAtOnce(BlobKey key) throws IOException {
        return shared ? Optional.empty() : open(key);
    }

    @Override
    public Optional<BlobInfo> findAtOnce(BlobKey key) throws IOException {
        return shared ? Optional.empty() : find(key);
    }

    @Override
    public boolean delete(BlobKey key) throws IOException {
        return Files.deleteIfExists(fileOf(key));
    }

    @Override
    public void list(Consumer<BlobInfo> visitor) throws IOException {
        Files.walkFileTree(root, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                BlobKey.fromPath(root.relativize(file).toString().replace(File.separatorChar, '/'))
                        .ifPresent(key -> visitor.accept(info(key, attributes)));
                return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException failure) throws IOException {
                if (failure instanceof NoSuchFileException) {
                    return FileVisitResult.CONTINUE;
                }
                throw failure;
            }
        });
    }

    private Path fileOf(BlobKey key) {
        return root.resolve(key.path());
    }

    private static BlobInfo info(BlobKey key, BasicFileAttributes attributes) {
        return new BlobInfo(
                key, attributes.size(), attributes.lastModifiedTime().toInstant());
    }

    /** The first to arrive wins: unlike a rename, a link never replaces a file. */
    private static void publish(Path source, Path target) throws IOException {
        try {
            Files.createLink(target, source);
        } catch (FileSystemException | UnsupportedOperationException takenOrWithoutLinks) {
            if (!Files.exists(target)) {
                Files.move(source, target, StandardCopyOption.ATOMIC_MOVE);
            }
        }
    }

    /** A folder's own name must be durable too before this process counts on it, whichever process made it. */
    private Path createFolder(Path folder) throws IOException {
        if (folder.equals(root)) {
            return Files.isDirectory(root) ? root : Files.createDirectories(root);
        }
        if (durable.getIfPresent(folder) == null || !Files.isDirectory(folder)) {
            Path parent = createFolder(requireNonNull(folder.getParent()));
            Files.createDirectories(folder);
            sync(parent);
            durable.put(folder, true);
        }
        return folder;
    }

    static void sync(Path path) throws IOException {
        try (FileChannel channel = FileChannel.open(path)) {
            channel.force(true);
        }
    }
}
