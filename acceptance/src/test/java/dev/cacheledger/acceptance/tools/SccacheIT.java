package dev.cacheledger.acceptance.tools;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.Trouble;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("unstable")
class SccacheIT extends JobToolTest {

    private String protocol = "webdav";
    private String compile = "gcc -c a.c -o a.o";

    @ParameterizedTest
    @CsvSource({"v1,false", "v2,false", "webdav,true"})
    void itHitsThrough(String through, boolean rust) throws Exception {
        createProject();
        protocol = through;
        if (rust) {
            Scratch.write(project.resolve("a.rs"), "pub fn answer() -> u32 { 42 }");
            compile = "rustc a.rs --crate-name a --crate-type lib --emit=dep-info,link --out-dir .";
        }
        assertThat(build()).isFalse();
        byte[] built = Files.readAllBytes(output());
        clean();
        assertThat(build()).isTrue();
        assertThat(output()).hasBinaryContent(built);
    }

    @Override
    void checkRefused(Trouble trouble, Ran ran) {
        assertThat(ran.ok().out()).contains("webdav");
        assertThat(output()).exists();
    }

    @Test
    void aScopeKeepsItsWritesToItself() throws Exception {
        checkThatAScopeKeepsItsWritesToItself();
    }

    @Override
    String tool() {
        return "dav";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("a.c"), "const char *text = \"" + noise() + "\";\n");
    }

    @Override
    Ran run() throws IOException {
        String secret = requireNonNullElse(token, "");
        Map<String, String> storage = switch (protocol) {
            case "webdav" ->
                token == null
                        ? Map.of("SCCACHE_WEBDAV_ENDPOINT", cacheUrl() + "/sccache")
                        : Map.of("SCCACHE_WEBDAV_ENDPOINT", cacheUrl() + "/sccache", "SCCACHE_WEBDAV_TOKEN", secret);
            case "v1" ->
                Map.of(
                        "SCCACHE_GHA_ENABLED",
                        "on",
                        "ACTIONS_CACHE_URL",
                        server() + "/actions/" + namespace() + "/",
                        "ACTIONS_RUNTIME_TOKEN",
                        "any");
            default ->
                Map.of(
                        "SCCACHE_GHA_ENABLED",
                        "on",
                        "ACTIONS_CACHE_SERVICE_V2",
                        "true",
                        "ACTIONS_RESULTS_URL",
                        server() + "/actions/" + namespace() + "/",
                        "ACTIONS_RUNTIME_TOKEN",
                        "any");
        };

        return new Program(project, storage).run("sh", "-c", jobScript());
    }

    /** Stopping sccache's server waits for its uploads, and prints its counts. */
    @Override
    String jobScript() throws IOException {
        return "export SCCACHE_SERVER_PORT=" + Scratch.port() + " SCCACHE_DIR=$PWD/local; S='"
                + installed("sid/usr/bin/sccache") + "'; $S --start-server && $S " + compile
                + "; status=$?; sleep 1; $S --stop-server; exit $status";
    }

    @Override
    String listedOutput() {
        return null;
    }

    @Override
    boolean reportsHit(Ran ran) {
        return Pattern.compile("Cache hits +1\n").matcher(ran.out()).find()
                && !ran.out().contains("Local disk");
    }

    @Override
    void clean() {
        Scratch.delete(output());
    }

    @Override
    Path output() {
        return project.resolve(compile.startsWith("gcc") ? "a.o" : "liba.rlib");
    }
}
