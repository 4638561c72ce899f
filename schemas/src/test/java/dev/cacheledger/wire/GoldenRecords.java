package dev.cacheledger.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;

/** Compares values with a golden file, which has a Kafka record in hex on each line. */
final class GoldenRecords {
    private GoldenRecords() {}

    static <T> void check(String file, WireFormat<T> wire, String fingerprint, List<T> values)
            throws IOException, Undecodable {
        List<String> lines = Files.readAllLines(Path.of("src/test/resources/golden", file));
        assertThat(values).map(wire::encode).map(HexFormat.of()::formatHex).isEqualTo(lines);
        for (int i = 0; i < lines.size(); i++) {
            byte[] record = HexFormat.of().parseHex(lines.get(i));
            assertThat(wire.decode(record, fingerprint.getBytes(US_ASCII)))
                    .isEqualTo(wire.decode(record, null))
                    .isEqualTo(values.get(i));
        }
    }
}
