package dev.cacheledger.tools.nix;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class NarinfoTest {
    private static final String TEXT = "StorePath: /nix/store/" + "a".repeat(32)
            + "-x\nURL: nar/1b8m03r63zqhnjf7l5wnldhh7c134ap5vpj0850ymkq1iyzicy5s.nar\n";

    @Test
    void anArchivesNameIsItsHash() {
        assertThat(Narinfo.parse(TEXT.getBytes(UTF_8)))
                .isEqualTo(new Narinfo("a".repeat(32), "x", Digest.of("abc".getBytes(UTF_8))));
    }

    @Property(seed = "1")
    void aDamagedOneIsReadOrRefused(@ForAll @IntRange(max = 120) int place, @ForAll byte damage) {
        byte[] bytes = TEXT.getBytes(UTF_8);
        bytes[place] = damage;
        try {
            assertThat(Narinfo.parse(bytes).hash()).hasSize(32);
        } catch (BadInput refused) {
            assertThat(refused.field()).isIn("body", "StorePath", "URL");
        }
    }
}
