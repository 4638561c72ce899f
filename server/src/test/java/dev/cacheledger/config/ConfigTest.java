package dev.cacheledger.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.cacheledger.api.JobVariables;
import dev.cacheledger.http.PublicUrl;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Namespace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigTest {
    private static final String YAML =
            "# é\nnamespaces:\n  '*': {ttl: 7d}\n\n  builds:\n    mode: replace\n    inlineBytes: 0\n";

    @TempDir
    Path folder;

    @Property(seed = "9", tries = 100)
    void anyWayOfSavingTheFileGivesTheSameSettings(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        String charset = List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE").get(random.nextInt(4));
        String lineEnd = List.of("", " ", "\t").get(random.nextInt(3))
                + List.of("\n", "\r\n", "\r", "\n\n").get(random.nextInt(4));
        Path file = Files.createTempFile("config", ".yaml");
        Files.write(file, ((random.nextBoolean() ? "\ufeff" : "") + YAML.replace("\n", lineEnd)).getBytes(charset));
        Function<Namespace, NamespaceSettings> settings =
                new ConfigFile(file).read().namespaceSettings(Path.of(""));
        Files.delete(file);
        assertThat(settings.apply(new Namespace("builds")))
                .isEqualTo(new NamespaceSettings(Mode.REPLACE, Duration.ofDays(7), 1, 0, null, false));
        assertThat(settings.apply(Namespace.DEFAULT))
                .isEqualTo(new NamespaceSettings(null, Duration.ofDays(7), 1, 4096, null, false));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "namespace: {}|namespace: is not a known field",
                "namespaces: {b: {tll: 1d}}|namespaces.b.tll: is not a known field",
                "namespaces: {b: {ttl: soon}}|namespaces.b.ttl: 'soon' is not a duration",
                "namespaces: {b: {minWriters: 0}}|namespaces.b.minWriters: must be from 1 to 16",
                "namespaces: {b: {minWriters: many}}|namespaces.b.minWriters: has a value of the wrong type",
                "namespaces: {Bad: {}}|namespaces: 'Bad' must match",
                "namespaces: {b: {}, b: {}}|has a field twice at line 1",
                "namespaces: [|is not valid YAML at line 1",
                "tokens: [{name: a, sha256: clt_pasted}]|tokens[0].sha256: must be the token's SHA-256",
                "anonymous: {b: root}|anonymous.b: 'root' is not one of read, write, review, admin",
                "oidc: [{issuer: 'https://gitlab.com', audience: a, rules: [{name: ci, match: {ref: main}}]}]|oidc[0].rule 'ci': a stranger's job on gitlab.com could match it",
                "oidc: [{issuer: 'https://ci.example', audience: a, rules: [{name: ci, match: {sub: null}}]}]|oidc[0].match.sub: must be a value",
                "oidc: [{issuer: 'https://ci.example', audience: a, algorithm: HS256}]|oidc[0].algorithm: 'HS256' is not an RSA or ECDSA",
                "oidc: [{issuer: 'https://ci.example'}]|oidc[0].audience: is missing",
                "publicUrl: 'https://a:b@host'|publicUrl: must look like",
                "publicUrl: 'https://host/a/../b'|publicUrl: must look like",
                "schemaRegistry: 'user:password@host'|schemaRegistry: must look like",
                "kafka: {a.password: {env: NO_SUCH_VARIABLE}}|kafka.a.password.env: names a variable that is unset or empty",
                "s3: {secretKey: {file: absent}}|s3.secretKey.file: cannot be read",
                "topicPrefix: {vault: x}|topicPrefix: must be text, {env: NAME} or {file: PATH}",
                "maxValueSize: big|maxValueSize: 'big' is not a size",
                "history: {keep: 500ms}|history.keep: must be at least 1s",
                "history: {archive: 'gs://cold'}|history.archive: must be a folder, or s3://BUCKET/PREFIX",
                "history: {archive: 's3://No/x'}|history.archive: its bucket must be a bucket's name",
                "accessTrail: {maxSize: 1MiB}|accessTrail.maxSize: must be at least 16MiB",
            })
    void aMistakeIsNamed(String yaml, String message) {
        assertThatThrownBy(() -> new ConfigFile(Path.of("c.yaml")).parse(yaml))
                .hasMessageStartingWith("c.yaml: " + message);
    }

    @Test
    void aSecretComesFromAVariableOrAFileAndANamespaceMayHaveEitherName() throws IOException {
        Files.writeString(folder.resolve("secret"), "\ufeffp@ss ${word}\r\n", UTF_16LE);
        Config config = new ConfigFile(folder.resolve("c.yaml"))
                .parse("kafka: {a: {file: secret}, b: {env: PATH}, c: 5}\nanonymous: {env: READ}");
        assertThat(config.kafka()).isEqualTo(Map.of("a", "p@ss ${word}", "b", System.getenv("PATH"), "c", "5"));
        assertThat(config.anonymous()).containsOnlyKeys("env");
    }

    @Test
    void listsOfTokensThatWerePastedOneAfterAnotherAreOne() {
        IntFunction<String> pasted = i ->
                "tokens:\n  - {name: t" + i + ", sha256: '" + String.valueOf(i).repeat(64) + "'}\n";
        assertThat(new ConfigFile(folder)
                        .parse("tokens: []\n" + pasted.apply(1) + "replicas: 1\n" + pasted.apply(2) + "tokens:\n")
                        .tokens())
                .extracting(TokenConfig::name)
                .containsExactly("t1", "t2");
        assertThatThrownBy(() -> new ConfigFile(folder).parse(pasted.apply(1) + "tokens: 5"))
                .hasMessageContaining("given twice");
    }

    @Test
    void whatOnlyLooksLikeASpaceIsNamed() {
        assertThatThrownBy(() -> new ConfigFile(folder).parse("namespaces:\n\tb: {}"))
                .hasMessageContaining("line 2 has a tab");
        assertThatThrownBy(() -> new ConfigFile(folder).parse("# a\u00a0b\n\nnamespaces:\n\u00a0\u00a0b: {}"))
                .hasMessageContaining("line 4 has a no-break space");
    }

    @Property(seed = "10", tries = 300)
    void aPublicUrlIsRefusedOrIsOneThatJobsAccept(@ForAll long seed) {
        List<String> pieces = List.of(
                "https://", "http://", "ci", ".", "..", "/", "/", ":", "80", "@", "?", "#", "%2F", " ", "[::1]", "'");
        Random random = new Random(seed);
        String text = pieces.get(random.nextInt(2))
                + random.ints(random.nextInt(6), 2, pieces.size())
                        .mapToObj(pieces::get)
                        .collect(Collectors.joining());
        Throwable refusal = catchThrowable(() -> PublicUrl.parse(text));
        if (refusal == null) {
            assertThat(PublicUrl.parse(text)).hasToString(JobVariables.checkUrl(text));
        } else {
            assertThat(refusal).isInstanceOf(BadInput.class);
        }
    }

    @Test
    void anEmptyFileIsNoSettings() {
        assertThat(new ConfigFile(Path.of("c.yaml")).parse("# nothing\n")).isEqualTo(Config.EMPTY);
    }

    @Test
    void aLegacyCodePageIsRefusedRatherThanGuessed() throws IOException {
        Path file = Files.write(folder.resolve("c.yaml"), YAML.getBytes(ISO_8859_1));
        assertThatThrownBy(() -> new ConfigFile(file).read())
                .hasMessageEndingWith("is not valid UTF-8; save it as UTF-8");
    }
}
