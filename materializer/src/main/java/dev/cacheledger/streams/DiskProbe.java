package dev.cacheledger.streams;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a new consumer out of its group until the state's disk takes a write. A fold that fails is restarted within its
 * session, so a node with a full disk would otherwise keep partitions that it cannot open.
 */
final class DiskProbe implements BooleanSupplier {
    private static final Logger LOG = LoggerFactory.getLogger(DiskProbe.class);
    private static final Duration PAUSE = Duration.ofMillis(500);

    /** Enough for the files that RocksDB writes as it opens. */
    private static final int PROBE_BYTES = 1024 * 1024;

    private final Path probe;
    private final Runnable leaveGroup;
    private boolean open;
    private boolean refused;

    /** {@code leaveGroup} runs at the first refusal, so that the others need not wait for the session to end. */
    DiskProbe(Path probe, Runnable leaveGroup) {
        this.leaveGroup = leaveGroup;
        this.probe = probe;
    }

    /** Whether the consumer may poll. It pauses before it says no, and once it has said yes, it always does. */
    @Override
    public boolean getAsBoolean() {
        open = open || takesAWrite();
        return open;
    }

    private boolean takesAWrite() {
        try (OutputStream out =
                Files.newOutputStream(probe, StandardOpenOption.CREATE, StandardOpenOption.DELETE_ON_CLOSE)) {
            out.write(new byte[PROBE_BYTES]);
            return true;
        } catch (IOException e) {
            if (!refused) {
                LOG.warn(
                        "This node leaves its partitions to the others until it can write {}: {}", probe, e.toString());
                refused = true;
                leaveGroup.run();
            }
            LockSupport.parkNanos(PAUSE.toNanos());
            return false;
        }
    }
}
