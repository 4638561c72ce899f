package dev.cacheledger.blob;

import dev.cacheledger.model.Sizes;
import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps some of a disk free. A broker whose disk is really full stops, so values are refused before that, which leaves
 * room for reads, invalidations and purges to go on.
 */
public final class DiskReserve {
    private static final long DEFAULT_BYTES = 512L * 1024 * 1024;

    /** No disk takes in this much in this time, so it need not be asked again. */
    private static final long AMPLE_BYTES = 1024L * 1024 * 1024;

    private static final long AMPLE_NANOS = 10_000_000;

    private final FileStore disk;
    private final long reserve;
    private final BooleanSupplier overBudget;
    private volatile long ampleUntil = System.nanoTime();

    /** Without {@code bytes}, the reserve is 512 MiB, or a tenth of a smaller disk. */
    public DiskReserve(Path folder, @Nullable Long bytes) throws IOException {
        this(folder, bytes, () -> false);
    }

    /** Also refuses every write while the folder is {@code overBudget}. */
    public DiskReserve(Path folder, @Nullable Long bytes, BooleanSupplier overBudget) throws IOException {
        this.overBudget = overBudget;
        this.disk = Files.getFileStore(folder);
        this.reserve = bytes != null ? bytes : Math.min(DEFAULT_BYTES, disk.getTotalSpace() / 10);
    }

    /** At most one system call, which does not wait for the disk. */
    public void check(long bytesToWrite) throws IOException {
        if (overBudget.getAsBoolean()) {
            throw new NoRoom("the data folder is over its budget");
        }
        long now = System.nanoTime();
        if (now - ampleUntil < 0 && bytesToWrite < AMPLE_BYTES / 2) {
            return;
        }
        long spare = disk.getUsableSpace() - reserve;
        if (spare < bytesToWrite) {
            throw new NoRoom("the disk is down to its reserve of " + Sizes.format(reserve));
        } else if (spare > AMPLE_BYTES) {
            ampleUntil = now + AMPLE_NANOS;
        }
    }
}
