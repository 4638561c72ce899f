package dev.cacheledger.acceptance.tools;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.Trouble;
import dev.cacheledger.event.Selector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** With signed artifacts, which miss unless the server hands their tag back. */
class TurboIT extends JobToolTest {
    @Override
    String tool() {
        return "turbo";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("package.json"), """
                {"name": "app", "packageManager": "npm@10.0.0", "scripts": {"build": "head -c 9000 /dev/urandom > out.txt"}}""");
        Scratch.write(project.resolve("package-lock.json"), "{\"lockfileVersion\": 3, \"packages\": {}}");
        Scratch.write(project.resolve("turbo.json"), """
                {"remoteCache": {"signature": true}, "tasks": {"build": {"inputs": ["package.json"], "outputs": ["out.txt"]}}}""");
        Program.in(project).run("git", "init", "-q").ok();
    }

    @Override
    Ran run() {
        return turbo();
    }

    @Override
    String jobScript() {
        return "TURBO_TELEMETRY_DISABLED=1 TURBO_NO_UPDATE_NOTIFIER=1 TURBO_REMOTE_CACHE_SIGNATURE_KEY="
                + "k".repeat(32) + " '" + installed("node_modules/.bin/turbo") + "' run build";
    }

    @Override
    String listedOutput() {
        return "out.txt";
    }

    @Override
    boolean reportsHit(Ran ran) {
        return ran.out().contains("cache hit");
    }

    /** turbo sends no request without a token, so {@link #turbo} makes one up, which is a wrong one. */
    @Override
    void checkRefused(Trouble trouble, Ran ran) {
        super.checkRefused(trouble, ran);
        assertThat(ran.all()).doesNotContainIgnoringCase("unable to parse");
    }

    @Test
    void forceReplacesTheArtifactOfItsTeam() throws Exception {
        createProject();
        build();
        turbo("--force").ok();
        byte[] forced = Files.readAllBytes(output());
        clean();
        assertThat(build()).isTrue();
        assertThat(output()).hasBinaryContent(forced);
        assertThat(client.list(Selector.ANY.withParts(Map.of("team", "acme")))).hasSize(1);
    }

    @Test
    void aPreflightKeepsTheTokenAndADryRunSeesTheHit() throws Exception {
        createProject();
        useServer(Guarded.node(), Guarded.token("writer"));
        turbo("--preflight").ok();
        clean();
        assertThat(turbo("--dry=json").ok().json().at("/tasks/0/cache/remote").asBoolean())
                .isTrue();
        assertThat(reportsHit(turbo("--preflight").ok())).isTrue();
    }

    private Ran turbo(String... flags) {
        return Program.in(project)
                .with("TURBO_API", cacheUrl())
                .with("TURBO_TEAM", "acme")
                .with("TURBO_TOKEN", requireNonNullElse(token, "any"))
                .with("TURBO_REMOTE_CACHE_SIGNATURE_KEY", "a key of at least thirty-two bytes")
                .with("TURBO_TELEMETRY_DISABLED", "1")
                .with("TURBO_NO_UPDATE_NOTIFIER", "1")
                .run(Program.join(List.of(installed("node_modules/.bin/turbo"), "run", "build"), flags));
    }

    @Override
    void clean() {
        Stream.of("out.txt", ".turbo").map(project::resolve).forEach(Scratch::delete);
    }

    @Override
    Path output() {
        return project.resolve("out.txt");
    }

    @Override
    boolean reportsDurations() {
        return true;
    }
}
