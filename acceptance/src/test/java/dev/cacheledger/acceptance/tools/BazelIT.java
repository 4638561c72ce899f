package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BazelIT extends JobToolTest {
    private final Path root = Scratch.folder("bazel");

    @Test
    void aRestoredFolderIsADiskCache() throws Exception {
        createProject();
        build();
        byte[] built = Files.readAllBytes(output());
        Path disk = Scratch.folder("disk-cache");
        cli.run("restore", "--to", disk.toString()).ok();
        clean();
        assertThat(bazel("build", "--experimental_repository_disable_download", "--disk_cache=" + disk, "//:stamp")
                        .err())
                .containsPattern("1 (disk|remote) cache hit");
        assertThat(output()).hasBinaryContent(built);
    }

    @Override
    String tool() {
        return "bazel";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("WORKSPACE"), "");
        Scratch.write(
                project.resolve("BUILD"),
                "genrule(name = 'stamp', outs = ['out.txt'], cmd = 'head -c 9000 /dev/urandom > $@')\n");
    }

    @Override
    Ran run() {
        String header = token == null ? "X-No-Token=true" : "Authorization=Bearer " + token;
        return bazel(
                "build",
                "--experimental_repository_disable_download",
                "--remote_cache=" + cacheUrl(),
                "--remote_header=" + header,
                "--verbose_failures",
                "//:stamp");
    }

    @Override
    String jobScript() {
        return "'" + String.join("' '", command())
                + "' build --experimental_repository_disable_download --remote_cache=\"$CACHELEDGER_BAZEL_URL\" //:stamp";
    }

    @Override
    String listedOutput() {
        return "8.8 KiB  bazel-out/";
    }

    @Override
    boolean reportsHit(Ran ran) {
        return ran.err().contains("1 remote cache hit");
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
        return Program.in(project).run(Program.join(command(), arguments)).ok();
    }

    private List<String> command() {
        List<String> command =
                new ArrayList<>(List.of("bazel", "--batch", "--nohome_rc", "--output_user_root=" + root));
        // Bazel chooses its own collector.
        Stream.of(quickJvm().split(" "))
                .filter(option -> !option.endsWith("GC"))
                .forEach(option -> command.add("--host_jvm_args=" + option));
        return command;
    }
}
