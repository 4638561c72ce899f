package dev.cacheledger.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.NumericChars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ParsersTest {
    private static final List<Function<String, Object>> PARSERS = List.of(
            text -> Times.parseDuration("f", text),
            text -> Times.parseTime("f", text),
            text -> Sizes.parse("f", text),
            text -> Digest.parse("f", text),
            text -> Digest.ofHex("f", text),
            KeyRef::parse,
            Namespace::new);

    @Property(seed = "2", tries = 3000)
    void anyTextIsAValueOrBadInput(
            @ForAll
                    @NumericChars
                    @Chars({'d', 'h', 'm', 's', '-', ':', 'T', 'Z', '.', '+', 'G', 'i', 'B', ' ', '\n', 'é'})
                    @StringLength(max = 24)
                    String text) {
        for (Function<String, Object> parser : PARSERS) {
            try {
                assertThat(parser.apply(text)).isNotNull();
            } catch (BadInput e) {
                assertThat(e.getMessage()).startsWith(e.field()).doesNotContain("\n");
            }
        }
    }

    @Property(seed = "3")
    void durationsRoundTrip(@ForAll @LongRange(max = 3_000_000_000_000L) long millis) {
        assertThat(Times.parseDuration("f", Times.format(Duration.ofMillis(millis))))
                .hasMillis(millis);
    }

    @Property(seed = "4", tries = 100)
    void digestsRoundTrip(@ForAll byte[] bytes, @ForAll Digest.Algorithm algorithm) {
        Digest digest = algorithm.of(bytes);
        assertThat(Digest.parse("f", digest.toString())).isEqualTo(digest).isEqualTo(Digest.ofHex("f", digest.hex()));
    }

    @ParameterizedTest
    @CsvSource({"90s,PT1M30S", "7d,PT168H", "1h30m,PT1H30M", "250ms,PT0.25S"})
    void durationsAreReadAsWritten(String text, Duration expected) {
        assertThat(Times.parseDuration("ttl", text)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "5", "-5s", "1.5h", "5 s", "9999999999999d", "5S"})
    void malformedDurationsNameTheField(String text) {
        assertThatThrownBy(() -> Times.parseDuration("ttl", text)).hasMessageStartingWith("ttl: ");
    }

    @Test
    void timesKeepTheirOffsetAndNeedOne() {
        assertThat(Times.parseTime("at", "2026-05-01T12:10:00.1234+02:00")).isEqualTo("2026-05-01T10:10:00.123Z");
        assertThatThrownBy(() -> Times.parseTime("at", "2026-05-01T12:10:00")).hasMessageStartingWith("at: ");
    }

    @ParameterizedTest
    @CsvSource({"4096,4096", "10GiB,10737418240", "500MB,500000000", "1.5 kib,1536"})
    void sizesAreReadAsWritten(String text, long expected) {
        assertThat(Sizes.parse("size", text)).isEqualTo(expected);
    }

    @Test
    void escapedTextCannotSteerATerminal() {
        assertThat(Text.escape("a\u001b[2J\nb é")).isEqualTo("a\\u001b[2J\\nb é");
    }

    @Property(seed = "4")
    void hexAgreesWithTheJdk(
            @ForAll byte[] bytes, @ForAll @CharRange(from = '+', to = 'i') @StringLength(max = 3) String text) {
        assertThat(Hex.of(bytes)).isEqualTo(HexFormat.of().formatHex(bytes));
        assertThat(Hex.bytes(Hex.of(bytes))).isEqualTo(bytes);
        assertThat(Hex.isHex(text)).isEqualTo(text.matches("[0-9a-f]*"));
    }
}
