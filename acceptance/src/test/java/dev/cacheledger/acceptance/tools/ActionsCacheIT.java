package dev.cacheledger.acceptance.tools;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.Trouble;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** GitHub's own client, {@code @actions/cache}. */
class ActionsCacheIT extends JobToolTest {

    private boolean version2;

    /** Above 128 MiB, version 2 uploads blocks side by side. Version 1 does above 32 MiB. */
    @ParameterizedTest
    @CsvSource({"true,140000000", "false,70000000"})
    void aLargeEntryIsUploadedInPartsAndRestoredByItsPrefix(boolean second, String size) throws IOException {
        createProject();
        version2 = second;
        token = http.post("/v1/sessions", "{'namespace':'" + ns + "'}").at("/token");
        job(size, "linux-1").ok();
        Digest built = Digest.Algorithm.MD5.of(output());
        clean();
        assertThat(job(size, "linux-2", "mac-", "linux-").ok().out()).contains("Hit linux-1.");
        assertThat(Digest.Algorithm.MD5.of(output())).isEqualTo(built);
        assertThat(client.list(Selector.ANY.withParts(Map.of("key", "linux-1"))))
                .hasSize(1);
        assertThat(Scratch.files(node.data.resolve("blobs/.uploads"))).isEmpty();
    }

    @Override
    void checkRefused(Trouble trouble, Ran ran) {
        assertThat(ran.ok().out()).as("version 1").contains("Failed to save");
        assertThat(output()).exists();
        clean();
        version2 = true;
        assertThat(job("9000", "linux-2").ok().out())
                .as("version 2")
                .containsPattern("Failed to save|cache write denied");
        assertThat(output()).exists();
    }

    private Ran job(String... arguments) {
        return Program.in(project)
                .with("RUNNER_TEMP", Scratch.folder("temp").toString())
                .with("ACTIONS_CACHE_SERVICE_V2", version2 ? "true" : "")
                .with(version2 ? "ACTIONS_RESULTS_URL" : "ACTIONS_CACHE_URL", cacheUrl() + "/")
                .with("ACTIONS_RUNTIME_TOKEN", requireNonNullElse(token, " "))
                .run(Program.join(List.of("node", "actions-cache.mjs"), arguments));
    }

    @Test
    void aScopeKeepsItsWritesToItself() throws Exception {
        checkThatAScopeKeepsItsWritesToItself();
    }

    @Override
    String tool() {
        return "actions";
    }

    @Override
    void createProject() throws IOException {
        addScript("actions-cache.mjs");
    }

    @Override
    Ran run() throws IOException {
        return job("9000", "linux-1");
    }

    @Override
    String jobScript() {
        return "RUNNER_TEMP=$PWD ACTIONS_CACHE_SERVICE_V2=true ACTIONS_RESULTS_URL=$CACHELEDGER_ACTIONS_URL ACTIONS_RUNTIME_TOKEN=$CACHELEDGER_ACTIONS_TOKEN node actions-cache.mjs 9000 linux-1";
    }

    @Override
    String listedOutput() {
        return null;
    }

    @Override
    boolean reportsHit(Ran ran) {
        return ran.out().contains("Hit ");
    }

    @Override
    void clean() {
        Scratch.delete(project.resolve("out"));
    }

    @Override
    Path output() {
        return project.resolve("out/file");
    }
}
