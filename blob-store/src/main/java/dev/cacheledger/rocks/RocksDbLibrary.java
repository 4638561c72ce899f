package dev.cacheledger.rocks;

import dev.cacheledger.files.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
            Folders.delete(folder);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot unpack RocksDB into the temporary folder: " + e.getMessage(), e);
        }
        loaded = true;
    }
}
