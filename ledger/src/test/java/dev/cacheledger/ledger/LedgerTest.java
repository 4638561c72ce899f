package dev.cacheledger.ledger;

import dev.cacheledger.access.Permit;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A test with a {@link LocalLedger} of its own. */
public abstract class LedgerTest {
    protected final Permit.Write alice = LocalLedger.writer("alice");
    protected final Permit.Write bob = LocalLedger.writer("bob");
    protected LocalLedger local;

    @BeforeEach
    void open(@TempDir Path folder) throws IOException {
        local = new LocalLedger(folder);
    }

    @AfterEach
    void close() throws IOException {
        local.close();
    }
}
