package dev.cacheledger.blob;

import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** The folder for uploads in progress. It must be on the file system of the store that they are renamed into. */
public final class Staging {
    private final Path folder;
    private final DiskReserve reserve;

    /** Removes what a crash left behind. */
    public Staging(Path folder, DiskReserve reserve) throws IOException {
        this.reserve = reserve;
        this.folder = Files.createDirectories(folder);
        try (DirectoryStream<Path> leftovers = Files.newDirectoryStream(folder)) {
            for (Path leftover : leftovers) {
                Files.delete(leftover);
            }
        }
    }

    /** Starts an upload, without blocking. */
    public Upload begin(Digest.Algorithm algorithm) {
        return new Upload(folder, reserve, algorithm);
    }
}
