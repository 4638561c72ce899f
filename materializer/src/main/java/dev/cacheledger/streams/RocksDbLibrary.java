package dev.cacheledger.streams;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;

/** Loads RocksDB's native code. Left to itself, RocksDB leaks a copy in the temporary folder at every unclean exit. */
public final class RocksDbLibrary {
    private static boolean loaded;

    private RocksDbLibrary() {}

    public static synchronized void load() {
        if (loaded) {
            return;
        }
        try {
            Path folder = Files.createTempDirectory("cacheledger-rocksdb");
            NativeLibraryLoader.getInstance().loadLibrary(folder.toString());
            RocksDB.loadLibrary();
            try (Stream<Path> files = Files.walk(folder)) {
                files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot unpack RocksDB into the temporary folder: " + e.getMessage(), e);
        }
        loaded = true;
    }
}
