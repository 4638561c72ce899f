package dev.cacheledger.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.api.Headers;
import dev.cacheledger.model.BadInput;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class UrlParsingTest {
    private final Router router = new Router(
            List.of(
                    Route.get("/a/{x}/b", call -> null),
                    Route.put("/a/{x}/b", call -> null),
                    Route.get("/c/{rest...}", call -> null)),
            "");

    @Property(seed = "7")
    void anyTextSurvivesAQueryAndAHeader(@ForAll String text) {
        assertThat(new QueryParameters("n=" + URLEncoder.encode(text, UTF_8)).text("n"))
                .isEqualTo(text);
        assertThat(Percent.decodeHeader("h", Headers.encode(text))).isEqualTo(text);
    }

    @Property(seed = "8", tries = 3000)
    void anyQueryIsReadOrRefused(
            @ForAll @Chars({'%', '&', '=', '+', 'a', 'f', '8', '0', 'é'}) @StringLength(max = 12) String query) {
        try {
            assertThat(new QueryParameters(query).prefixed("").toString()).doesNotContain("\ufffd");
        } catch (BadInput e) {
            assertThat(e.problem()).containsAnyOf("stray", "UTF-8", "twice");
        }
    }

    @Test
    void encodedSlashesAndDotsStayData() {
        assertThat(router.find("GET", "/a/..%2F%2e+/b").parameters()).isEqualTo(Map.of("x", "../.+"));
        assertThat(router.find("HEAD", "//c/1//2/").parameters()).isEqualTo(Map.of("rest", "1/2"));
    }

    @Test
    void aWrongMethodIsToldFromAWrongPath() {
        assertThatThrownBy(() -> router.find("POST", "/a/1/b")).hasMessageContaining("use GET, PUT");
        assertThatThrownBy(() -> router.find("GET", "/a/1/c")).hasMessageContaining("nothing at");
    }
}
