package dev.cacheledger.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Selector;
import dev.cacheledger.fixture.Program;
import dev.cacheledger.fixture.Ran;
import dev.cacheledger.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** With signed artifacts, which miss unless the server hands their tag back. */
class TurboIT extends ToolTest {
    @Override
    String tool() {
        return "turbo";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("package.json"), """
                {"name": "app", "packageManager": "npm@10.0.0", "scripts": {"build": "date +%N > out.txt"}}""");
        Scratch.write(project.resolve("package-lock.json"), "{\"lockfileVersion\": 3, \"packages\": {}}");
        Scratch.write(project.resolve("turbo.json"), """
                {"remoteCache": {"signature": true}, "tasks": {"build": {"inputs": ["package.json"], "outputs": ["out.txt"]}}}""");
        Program.in(project).run("git", "init", "-q").ok();
    }

    @Override
    boolean build() {
        Ran ran = Program.in(project)
                .with("TURBO_API", cacheUrl())
                .with("TURBO_TEAM", "acme")
                .with("TURBO_TOKEN", "any")
                .with("TURBO_REMOTE_CACHE_SIGNATURE_KEY", "a key of at least thirty-two bytes")
                .with("TURBO_TELEMETRY_DISABLED", "1")
                .with("TURBO_NO_UPDATE_NOTIFIER", "1")
                .run(installed("node_modules/.bin/turbo"), "run", "build")
                .ok();
        assertThat(client.list(Selector.ANY.withParts(Map.of("team", "acme"))))
                .as(ran.all())
                .hasSize(1);
        return ran.out().contains("cache hit");
    }

    @Override
    void clean() {
        Stream.of("out.txt", ".turbo").map(project::resolve).forEach(Scratch::delete);
    }

    @Override
    Path output() {
        return project.resolve("out.txt");
    }
}
