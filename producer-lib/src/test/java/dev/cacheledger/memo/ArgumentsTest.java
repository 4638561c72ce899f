package dev.cacheledger.memo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class ArgumentsTest {
    record Point(int x, String y) {}

    record Pixel(int x, String y) {}

    record Repo(String name, Object connection) implements Keyable {
        @Override
        public Object cacheKey() {
            return name;
        }
    }

    private static String spell(Object... arguments) {
        return HexFormat.of().formatHex(Arguments.PLAIN.encode(Arrays.asList(arguments)));
    }

    @Test
    void theEncodingIsTheGoldenOne() throws IOException {
        assertThat(List.of(
                        spell("a:b", "é", null, true),
                        spell(1, 2L, 1.5, new BigDecimal("1.50")),
                        spell(List.of("a"), Set.of("b", "a"), Map.of("k", 1), Optional.empty()),
                        spell(new Point(1, "y"), new Repo("r", "ignored"), DayOfWeek.MONDAY),
                        spell(new byte[] {1, 2}, new int[] {3}, Instant.EPOCH)))
                .isEqualTo(Files.readAllLines(Path.of("src/test/resources/golden/arguments-v1.hex")));
    }

    @Test
    void lookalikesDiffer() {
        assertThat(List.of(
                        spell("a:b", "c"),
                        spell("a", "b:c"),
                        spell(List.of("a", "b:c")),
                        spell(Set.of("a", "b:c")),
                        spell(Map.of("a", "b:c")),
                        spell(),
                        spell(""),
                        spell("null"),
                        spell((Object) null),
                        spell("1"),
                        spell('1'),
                        spell(1),
                        spell(1L),
                        spell(1.0),
                        spell(1.0f),
                        spell(0.0),
                        spell(-0.0),
                        spell("\ud800"),
                        spell("\ud801"),
                        spell("?"),
                        spell(new Repo("?", 0)),
                        spell(new Point(1, "y")),
                        spell(new Pixel(1, "y"))))
                .doesNotHaveDuplicates();
    }

    @Test
    void whatIsNotPartOfAValueIsNotPartOfItsKey() {
        assertThat(spell(new LinkedHashSet<>(List.of(2, 1)))).isEqualTo(spell(new TreeSet<>(List.of(1, 2))));
        assertThat(spell(new Repo("r", new Object()))).isEqualTo(spell(new Repo("r", new Object())));
    }

    @Test
    void anUnknownTypeNeedsACodec() {
        List<File> file = List.of(new File("a"));
        assertThatThrownBy(() -> Arguments.PLAIN.encode(file)).hasMessageContainingAll("java.io.File", "Keyable");
        Arguments registered = Arguments.PLAIN.with(File.class, Codec.json(File.class));
        assertThat(registered.encode(file))
                .isEqualTo(registered.encode(List.of(new File("a"))))
                .isNotEqualTo(registered.encode(List.of(new File("b"))));
    }

    @Test
    void aCycleIsRefused() {
        Object[] cycle = new Object[1];
        cycle[0] = cycle;
        assertThatThrownBy(() -> spell(cycle)).hasMessageContaining("contains itself");
    }

    @Property(seed = "1", tries = 100)
    void spellingsAreEqualExactlyWhenValuesAre(@ForAll("samples") List<Object> values) {
        for (Object a : values) {
            for (Object b : values) {
                assertThat(spell(a).equals(spell(b))).as("%s and %s", a, b).isEqualTo(a.equals(b));
            }
        }
    }

    @Provide
    Arbitrary<List<Object>> samples() {
        Arbitrary<Object> leaves = Arbitraries.of("", "a", ":", "a:", "\0", "1", 1, 1L, true);
        return Arbitraries.recursive(
                        () -> leaves,
                        inner -> Arbitraries.<Object>oneOf(
                                inner.list().ofMaxSize(2),
                                inner.set().ofMaxSize(2),
                                Arbitraries.maps(leaves, inner).ofMaxSize(2)),
                        0,
                        2)
                .list()
                .ofSize(20);
    }
}
