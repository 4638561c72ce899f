package dev.cacheledger.memo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.type.TypeReference;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CodecTest {
    record Scan(int findings, Instant at) {
        public boolean isClean() {
            return findings == 0;
        }
    }

    @Test
    void recordsTimesAndNullSurviveJson() throws IOException {
        Codec<List<Scan>> codec = Codec.json(new TypeReference<List<Scan>>() {});
        List<Scan> scans = List.of(new Scan(0, Instant.ofEpochSecond(-5, 123_456_789)));
        assertThat(codec.decode(codec.encode(scans))).isEqualTo(scans);
        assertThat(codec.decode(codec.encode(null))).isNull();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "{}",
                "[]",
                "{\"findings\":1}",
                "{\"findings\":null,\"at\":null}",
                "{\"findings\":1.5,\"at\":null}",
                "{\"findings\":1,\"at\":null,\"more\":1}",
                "{\"findings\":1,\"at\":null} 2"
            })
    void anotherShapeDoesNotDecode(String json) {
        assertThatThrownBy(() -> Codec.json(Scan.class).decode(json.getBytes(UTF_8)))
                .isInstanceOf(IOException.class);
    }
}
