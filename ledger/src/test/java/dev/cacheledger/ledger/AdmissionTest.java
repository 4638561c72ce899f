package dev.cacheledger.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import dev.cacheledger.model.Digest;
import dev.cacheledger.tools.bazel.Cas;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdmissionTest {
    @ParameterizedTest
    @CsvSource({"0,1000", "0,1000000", "500000,500000"})
    void aCompressedBlobIsChargedAtTheSizeThatItIsStoredAt(int noise, int zeros, @TempDir Path folder)
            throws IOException {
        byte[] start = new byte[noise];
        new Random(1).nextBytes(start);
        byte[] blob = Arrays.copyOf(start, noise + zeros);
        try (LocalLedger local = new LocalLedger(folder)) {
            local.await(() -> new Cas(local.ledger)
                    .put(LocalLedger.writer("ci"), Digest.of(blob), new Body.Zstd(local.body(Zstd.compress(blob)))));
            assertThat(local.admitted).hasValue(blob.length);
        }
    }
}
