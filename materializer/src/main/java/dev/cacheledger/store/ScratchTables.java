package dev.cacheledger.store;

import dev.cacheledger.files.Folders;
import dev.cacheledger.state.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Tables on disk for the length of one job, so that its memory does not grow with the ledger. Closing deletes them. */
public final class ScratchTables implements AutoCloseable {
    private static final long MEMORY_BYTES = 16L << 20;

    private final RocksOptions options = new RocksOptions(MEMORY_BYTES, MEMORY_BYTES, RocksOptions.Lifetime.KEPT);
    private final Path folder;
    private final RocksTables tables;

    public ScratchTables(Path parent) throws IOException {
        options.database.setAvoidFlushDuringShutdown(true);
        this.folder = Files.createTempDirectory(Files.createDirectories(parent), "tables");
        this.tables = new RocksTables(folder, options);
    }

    public Tables tables() {
        return tables;
    }

    @Override
    public void close() throws IOException {
        tables.close();
        options.close();
        Folders.delete(folder);
    }
}
