package dev.cacheledger.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.BadInput;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DirectoryEntryTest {
    private static final String TEXT = "{\"sha512\": \"" + "a".repeat(128)
            + "\", \"os\": [\"debian\", \"12\", \"\"], \"architecture\": null, \"expiration_date\": \"2011-05-01 10:10\"}";

    @Test
    void metadataBecomesAttributesAndAging() {
        DirectoryEntry entry = DirectoryEntry.parse(TEXT);
        assertThat(entry.attributes()).isEqualTo(Map.of("os", "debian 12"));
        assertThat(entry.expiresAt()).isEqualTo("2011-05-01T10:10:00Z");
    }

    @Property(seed = "12", tries = 2000)
    void aDamagedEntryIsBadInputOrKeptVerbatim(@ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder text = new StringBuilder(TEXT);
        text.setCharAt(random.nextInt(text.length()), (char) random.nextInt(200));
        try {
            assertThat(DirectoryEntry.parse(text.toString()).text()).isEqualTo(text.toString());
        } catch (BadInput e) {
            assertThat(e.field()).matches("metadata|sha512|expiration_date");
        }
    }
}
