package dev.cacheledger.tools.bazel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.BadInput;
import java.io.IOException;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ActionRecordTest {
    private static final byte[] JSON = ("{\"outputFiles\":[{\"path\":\"a/b\",\"digest\":{\"hash\":\"" + "a".repeat(64)
                    + "\"}}],\"exitCode\":1}")
            .getBytes(UTF_8);

    @Property(seed = "10", tries = 3000)
    void aDamagedRecordIsBadInputOrReadsTheSameInBothForms(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        byte[] body = random.nextBoolean()
                ? JSON.clone()
                : ActionRecord.parse(JSON, ActionCache.Encoding.JSON).converted();
        body[random.nextInt(body.length)] = (byte) random.nextInt();
        ActionRecord record;
        try {
            record = ActionRecord.parse(body, ActionCache.Encoding.PROTOBUF);
        } catch (BadInput e) {
            assertThat(e.field()).isNotBlank();
            return;
        }
        assertThat(ActionRecord.parse(record.converted(), ActionCache.Encoding.PROTOBUF)
                        .files())
                .isEqualTo(record.files());
    }
}
