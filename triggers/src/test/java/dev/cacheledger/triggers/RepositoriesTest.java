package dev.cacheledger.triggers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.ledger.StrictJson;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RepositoriesTest {
    private static final Map<String, String> ENVIRONMENT = Map.of("HOOK", "hunter2\n");

    private static RepoConfig config(String fields) {
        String json = "{'repo': 'https://me:hunter2@example.com/a/b', " + fields + "}";
        return StrictJson.read(json.replace('\'', '"').getBytes(UTF_8), RepoConfig.class);
    }

    private static Repositories open(RepoConfig... repos) {
        return new Repositories(
                Map.of("default", List.of(repos)),
                Path.of(""),
                ENVIRONMENT,
                new TriggerMetrics(new SimpleMeterRegistry()));
    }

    @Test
    void aSecretCanComeFromTheEnvironment() {
        RepoConfig config = config("'source': 'gitlab', 'secretEnv': 'HOOK', 'token': 'hunter2'");
        WatchedRepo watched =
                open(config).find(Namespace.DEFAULT, config.name()).orElseThrow();
        assertThat(new Delivery(Provider.GITLAB, "", "hunter2", new byte[0]).isFrom(watched))
                .isTrue();
        assertThat(config + " " + watched).doesNotContain("hunter2");
        assertThat(config.apiUrl()).hasToString("https://example.com/api/v4");
        assertThatThrownBy(() -> open(config, config)).hasMessageContaining("is given twice");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'paths': []                                              | source: is missing
            'source': 'mirror'                                       | mirror: is missing
            'mirror': 'target/none'                                  | is not a git repository
            'source': 'github', 'secretEnv': 'hunter2'               | secretEnv: names a variable that is unset
            'source': 'github', 'secret': ' '                        | secret: is empty
            'source': 'github', 'token': 'hunter2 x'                 | token: must be printable
            'source': 'github', 'token': 'hunter2', 'tokenEnv': 'X'  | either this or tokenEnv
            'source': 'github', 'api': 'http://a:hunter2@127.0.0.1'  | api: must look like
            'source': 'github', 'paths': ['*.yml']                   | is not one file
            """)
    void aMistakeIsNamedAndASecretIsNot(String fields, String message) {
        assertThatThrownBy(() -> open(config(fields)))
                .isInstanceOf(BadInput.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("hunter2");
    }
}
