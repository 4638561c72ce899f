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
import java.util.stream.Stream;

class NxIT extends ToolTest {
    private double refusalsBefore;

    @Override
    String tool() {
        return "nx";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("package.json"), "{\"name\": \"workspace\"}");
        Scratch.write(project.resolve("nx.json"), "{\"analytics\": false}");
        Scratch.write(project.resolve(".gitignore"), "node_modules\nout.txt\n.nx\n");
        Scratch.write(project.resolve("app/project.json"), """
                {"name": "app", "targets": {"build": {"command": "head -c 9000 /dev/urandom > out.txt", "cache": true, "outputs": ["{workspaceRoot}/out.txt"]}}}""");
        Files.createSymbolicLink(project.resolve("node_modules"), Path.of(installed("node_modules")));
        Program.in(project).run("git", "init", "-q").ok();
    }

    @Override
    Ran run() {
        refusalsBefore = refusedUploads();
        return Program.in(project)
                .with("NX_SELF_HOSTED_REMOTE_CACHE_ACCESS_TOKEN", requireNonNullElse(token, ""))
                .with("NX_SELF_HOSTED_REMOTE_CACHE_SERVER", cacheUrl())
                .with("NX_DAEMON", "false")
                .with("NX_NO_CLOUD", "true")
                .with("NX_CACHE_DIRECTORY", project.resolve(".nx/cache").toString())
                .with("NX_WORKSPACE_DATA_DIRECTORY", project.resolve(".nx/data").toString())
                .run(installed("node_modules/.bin/nx"), "run", "app:build");
    }

    @Override
    boolean reportsHit(Ran ran) {
        return ran.out().contains("remote cache");
    }

    /** Nx says nothing of a 403. It can show a reason only by stopping. */
    @Override
    void checkRefused(Trouble trouble, Ran ran) {
        if (trouble == Trouble.WRONG_TOKEN) {
            assertThat(ran.exiting(1).all()).contains("the token is not known to this server");
        } else {
            assertThat(ran.ok().all()).doesNotContain("remote cache");
            assertThat(output()).exists();
            assertThat(refusedUploads()).isEqualTo(refusalsBefore + 1);
        }
    }

    private double refusedUploads() {
        return cacheServer().metric("cacheledger_http_requests_seconds_count", "PUT /nx/", "403");
    }

    @Override
    void clean() {
        Stream.of("out.txt", ".nx").map(project::resolve).forEach(Scratch::delete);
    }

    @Override
    Path output() {
        return project.resolve("out.txt");
    }
}
