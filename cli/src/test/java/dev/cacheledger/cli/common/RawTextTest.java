package dev.cacheledger.cli.common;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RawTextTest {
    @Property(seed = "1", tries = 2000)
    void anyBytesComeBack(@ForAll byte[] bytes) {
        String text = RawText.decode(bytes);
        assertThat(RawText.isLossy(text)).isFalse();
        assertThat(RawText.encode(text)).isEqualTo(bytes);
    }

    @Test
    void textStaysItselfEvenIfItsSurrogatesLookLikeEscapes() {
        String text = "é \ud83d\udc80";
        assertThat(RawText.decode(text.getBytes(UTF_8))).isEqualTo(text).matches(RawText::isText);
        assertThat(RawText.encode(text)).isEqualTo(text.getBytes(UTF_8));
    }

    @Test
    void theReplacementCharacterIsEscaped() {
        byte[] bytes = "\ufffd".getBytes(UTF_8);
        assertThat(RawText.isLossy(RawText.decode(bytes))).isFalse();
        assertThat(RawText.encode(RawText.decode(bytes))).isEqualTo(bytes);
    }
}
