package dev.cacheledger.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.model.BadInput;
import java.nio.file.Path;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class S3ConfigTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        region: r | bucket
        bucket: abc | region
        bucket: abc, region: r, prefix: a/../b | prefix
        bucket: abc, endpoint: "127.0.0.1:9000" | endpoint
        bucket: abc, endpoint: "http://me:hush@127.0.0.1" | endpoint
        bucket: abc, region: r, cacheSize: plenty | cacheSize
        bucket: abc, region: r, secretKey: hush | accessKey
        """)
    void aMistakeNamesItsKeyAndNoSecret(String keys, String wrong) {
        assertThatThrownBy(() -> new ConfigFile(Path.of("ledger.yaml")).parse("s3: {" + keys + "}"))
                .isInstanceOf(BadInput.class)
                .hasMessageContaining(wrong + ":")
                .hasMessageNotContaining("hush");
    }

    @Test
    void slashesAroundThePrefixMakeNoOtherStore() {
        S3Config config = withPrefix("/ci/cache/");
        assertThat(config.address().identity()).isEqualTo("s3:abc/ci/cache");
        assertThat(config.toString()).doesNotContain("hush");
    }

    @Property(seed = "1", tries = 300)
    void aPrefixIsRefusedOrHasOnlyRealSegments(
            @ForAll @Chars({'a', '.', '/', ' ', '\n'}) @StringLength(max = 6) String text) {
        try {
            assertThat(withPrefix(text).address().prefix()).matches("|a[a.]*(/a[a.]*)*");
        } catch (BadInput e) {
            assertThat(e.field()).isEqualTo("prefix");
        }
    }

    private static S3Config withPrefix(String prefix) {
        return new S3Config("abc", prefix, "http://127.0.0.1:9000", "us-east-1", null, null, "access", "hush");
    }
}
