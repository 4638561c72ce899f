package dev.cacheledger.it;

import dev.cacheledger.fixture.Program;
import dev.cacheledger.fixture.Ran;
import dev.cacheledger.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

class BazelIT extends ToolTest {
    private final Path root = Scratch.folder("bazel");

    @Override
    String tool() {
        return "bazel";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("WORKSPACE"), "");
        Scratch.write(project.resolve("BUILD"), "genrule(name = 'stamp', outs = ['out.txt'], cmd = 'date +%N > $@')\n");
    }

    @Override
    boolean build() {
        return bazel("build", "--experimental_repository_disable_download", "--remote_cache=" + cacheUrl(), "//:stamp")
                .err()
                .contains("1 remote cache hit");
    }

    @Override
    void clean() {
        bazel("clean");
    }

    @Override
    Path output() {
        return project.resolve("bazel-bin/out.txt");
    }

    private Ran bazel(String... arguments) {
        return Program.in(project)
                .run(Program.join(List.of("bazel", "--batch", "--nohome_rc", "--output_user_root=" + root), arguments))
                .ok();
    }
}
