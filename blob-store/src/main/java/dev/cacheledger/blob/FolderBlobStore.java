package dev.cacheledger.blob;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;
import java.util.function.Consumer;

/** One file per blob. A file appears under its name only when it is whole and synced. */
public final class FolderBlobStore implements BlobStore {
    private final Path root;
    private final KeyLocks locks = new KeyLocks();

    public FolderBlobStore(Path root) throws IOException {
        this.root = Files.createDirectories(root);
    }

    @Override
    public void put(BlobKey key, Upload upload) throws IOException {
        Path target = fileOf(key);
        Path source = Files.exists(target) ? null : upload.durableFile();
        // The lock makes a second uploader wait until the first one's rename is durable.
        synchronized (locks.of(key)) {
            if (!Files.exists(target)) {
                Path folder = createFolder(requireNonNull(target.getParent()));
                Files.move(source != null ? source : upload.durableFile(), target, StandardCopyOption.ATOMIC_MOVE);
                sync(folder);
            }
        }
    }

    @Override
    public Optional<BlobInfo> find(BlobKey key) throws IOException {
        try {
            return Optional.of(info(key, Files.readAttributes(fileOf(key), BasicFileAttributes.class)));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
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

    /** A new folder's own name must be durable too, before any thread counts on it. */
    private synchronized Path createFolder(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            Path parent = createFolder(requireNonNull(folder.getParent()));
            Files.createDirectory(folder);
            sync(parent);
        }
        return folder;
    }

    private static void sync(Path folder) throws IOException {
        try (FileChannel channel = FileChannel.open(folder)) {
            channel.force(true);
        }
    }
}
