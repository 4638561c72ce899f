package dev.cacheledger.it;

import dev.cacheledger.fixture.Program;
import dev.cacheledger.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

class NxIT extends ToolTest {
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
                {"name": "app", "targets": {"build": {"command": "date +%N > out.txt", "cache": true, "outputs": ["{workspaceRoot}/out.txt"]}}}""");
        Files.createSymbolicLink(project.resolve("node_modules"), Path.of(installed("node_modules")));
        Program.in(project).run("git", "init", "-q").ok();
    }

    @Override
    boolean build() {
        return Program.in(project)
                .with("NX_SELF_HOSTED_REMOTE_CACHE_SERVER", cacheUrl())
                .with("NX_DAEMON", "false")
                .with("NX_NO_CLOUD", "true")
                .with("NX_CACHE_DIRECTORY", project.resolve(".nx/cache").toString())
                .with("NX_WORKSPACE_DATA_DIRECTORY", project.resolve(".nx/data").toString())
                .run(installed("node_modules/.bin/nx"), "run", "app:build")
                .ok()
                .out()
                .contains("remote cache");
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
