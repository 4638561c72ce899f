package dev.cacheledger.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.AlphaChars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeyTest {
    private static final Namespace BUILDS = new Namespace("builds");

    /** The expected id was worked out from the documented recipe with Python's hashlib. */
    @Test
    void idFollowsTheDocumentedRecipe() {
        assertThat(new Key(BUILDS, Map.of("repo", "acme/app", "commit", "é"))
                        .id()
                        .hex())
                .isEqualTo("d8d8402d4d99a3be55782d68a394bae646d7c9154fd62a900aadd2e16a73341c");
    }

    @Test
    void namesAreOrderedByTheirBytesAndNotByUtf16() {
        assertThat(new Key(BUILDS, Map.of("😀", "a", "\uff5e", "b")).parts().keySet())
                .containsExactly("\uff5e", "😀");
    }

    @Property(seed = "1", tries = 300)
    void movingTextBetweenPartsChangesTheId(
            @ForAll @AlphaChars @StringLength(min = 3, max = 20) String text,
            @ForAll @IntRange(min = 1, max = 18) int at) {
        int cut = 1 + at % (text.length() - 2);
        Key one = new Key(BUILDS, Map.of("a", text.substring(0, cut), "b", text.substring(cut)));
        Key other = new Key(BUILDS, Map.of("a", text.substring(0, cut + 1), "b", text.substring(cut + 1)));
        assertThat(one.id()).isNotEqualTo(other.id());
    }

    @Test
    void theNamespaceIsPartOfTheId() {
        assertThat(Key.of(BUILDS, "k").id())
                .isNotEqualTo(Key.of(Namespace.DEFAULT, "k").id());
    }

    @Test
    void malformedPartsAreRefusedByName() {
        assertThatThrownBy(() -> new Key(BUILDS, Map.of())).hasMessageContaining("at least one part");
        assertThatThrownBy(() -> Key.of(BUILDS, "")).hasMessageStartingWith("part.key: is empty");
        assertThatThrownBy(() -> Key.of(BUILDS, "\ud800")).hasMessageContaining("not valid Unicode");
        assertThatThrownBy(() -> Key.of(BUILDS, "é".repeat(2049))).hasMessageContaining("limit of 4096 bytes");
        assertThatThrownBy(() -> new Key(BUILDS, Map.of("a=b", "c"))).hasMessageContaining("must not contain '='");
        assertThatThrownBy(() -> new Key(BUILDS, parts(33, 1))).hasMessageContaining("the limit is 32");
        assertThatThrownBy(() -> new Key(BUILDS, parts(5, 4000))).hasMessageContaining("the limit is 16384");
        assertThat(new Key(BUILDS, parts(32, 400)).parts()).hasSize(32);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "Upper", "-x", "..", "a/b", "a b", "é"})
    void malformedNamespacesAreRefused(String name) {
        assertThatThrownBy(() -> new Namespace(name)).isInstanceOf(BadInput.class);
    }

    @ParameterizedTest
    @CsvSource({"acme/my-app,my-app", "https://host/a/b/,b", "solo,solo", "///,builds"})
    void theLabelIsTheLastSegmentOfTheRepo(String repo, String label) {
        Key key = new Key(BUILDS, Map.of("repo", repo));
        Shortcode code = Shortcode.of(key, List.of());
        assertThat(code.toString()).isEqualTo(label + "-" + key.id().hex().substring(0, 7));
        assertThat(KeyRef.parse(code.toString())).isEqualTo(code);
    }

    @Test
    void aShortcodeGrowsUntilItIsUnique() {
        Map<String, Key> seen = new HashMap<>();
        Key key;
        Key twin;
        int i = 0;
        do {
            key = Key.of(BUILDS, "k" + i++);
            twin = seen.put(key.id().hex().substring(0, 7), key);
        } while (twin == null);
        Shortcode code = Shortcode.of(key, List.of(key, twin));
        assertThat(code.matches(key)).isTrue();
        assertThat(code.matches(twin)).isFalse();
        assertThat(twin.id().hex())
                .startsWith(code.prefix().substring(0, code.prefix().length() - 1));
    }

    private static Map<String, String> parts(int count, int length) {
        return IntStream.range(0, count).boxed().collect(Collectors.toMap(i -> "p" + i, i -> "x".repeat(length)));
    }
}
