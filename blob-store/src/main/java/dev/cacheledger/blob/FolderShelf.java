package dev.cacheledger.blob;

import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** A shelf in a folder, which is made when the first file is put. Several processes may share it. */
public record FolderShelf(Path root) implements Shelf {

    /** The end of the name of a file that is still being written. */
    public static final String DRAFT = ".draft";

    @Override
    public void put(String name, Filling filling) throws IOException {
        Path file = root.resolve(name).toAbsolutePath();
        Path folder = requireNonNull(file.getParent());
        create(folder);
        Path draft = folder.resolve(UUID.randomUUID() + DRAFT);
        try {
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft), 1 << 16)) {
                filling.writeTo(out);
            }
            FolderBlobStore.sync(draft);
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            FolderBlobStore.sync(folder);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    @Override
    public InputStream open(String name) throws IOException {
        return Files.newInputStream(root.resolve(name));
    }

    @Override
    public List<Item> list(String folder) throws IOException {
        try (Stream<Path> all = Files.list(root.resolve(folder))) {
            return all.sorted()
                    .map(Path::toFile)
                    .map(file -> new Item(file.getName(), file.length()))
                    .toList();
        } catch (NoSuchFileException e) {
            return List.of();
        }
    }

    @Override
    public void delete(String name) throws IOException {
        Files.deleteIfExists(root.resolve(name));
    }

    @Override
    public String locate(String name) {
        return root.resolve(name).toString();
    }

    private static void create(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            Path parent = requireNonNull(folder.getParent());
            create(parent);
            Files.createDirectories(folder);
            FolderBlobStore.sync(parent);
        }
    }
}
