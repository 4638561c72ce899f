package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** Bazel takes seconds to start, so one server builds in one workspace for all the tests. */
class BazelIT extends JobToolTest {
    /** Bazel 7 would ask a registry for its modules, and Bazel 4 does not know the option that stops it. */
    static final String RC = "build --spawn_strategy=local\n"
            + (System.getProperty("cacheledger.bazel") == null ? "" : "common --noenable_bzlmod\n");

    private static final Path WORKSPACE = Scratch.folder("workspace");
    private static final List<String> BAZEL = List.of(
            System.getProperty("cacheledger.bazel", "bazel"),
            "--nohome_rc",
            "--max_idle_secs=60",
            "--output_user_root=" + Scratch.folder("bazel"),
            "--host_jvm_args=-XX:TieredStopAtLevel=1");

    @AfterAll
    static void stopTheServer() {
        bazel("shutdown");
    }

    @Override
    Path newProject() {
        return WORKSPACE;
    }

    /** The options that name the cache. */
    List<String> cacheOptions() {
        return List.of("--remote_cache=" + cacheUrl());
    }

    @Test
    void aScopeKeepsItsWritesToItself() throws Exception {
        checkThatAScopeKeepsItsWritesToItself();
    }

    @Test
    void aRestoredFolderIsADiskCache() throws Exception {
        createProject();
        build();
        byte[] built = Files.readAllBytes(output());
        Path disk = Scratch.folder("disk-cache");
        cli.run("restore", "--to", disk.toString()).ok();
        clean();
        assertThat(build(List.of("--disk_cache=" + disk)).err()).containsPattern("1 (disk|remote) cache hit");
        assertThat(output()).hasBinaryContent(built);
    }

    @Override
    String tool() {
        return "bazel";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("WORKSPACE"), "");
        // A genrule would make Bazel 7 download rules.
        Scratch.write(project.resolve("stamp.bzl"), """
                def _stamp(ctx):
                    out, folder = ctx.actions.declare_file("out.txt"), ctx.actions.declare_directory("folder")
                    command = "head -c 9000 /dev/urandom >%%s; mkdir -p %%s/sub; echo %s | tee %%s/sub/file" %% (out.path, folder.path, folder.path)
                    ctx.actions.run_shell(outputs = [out, folder], mnemonic = "Stamp", command = command)
                    return DefaultInfo(files = depset([out, folder]))

                stamp = rule(_stamp)
                """.formatted(ns));
        Scratch.write(project.resolve("BUILD"), "load(':stamp.bzl', 'stamp')\nstamp(name = 'stamp')\n");
        Scratch.write(project.resolve(".bazelrc"), RC);
        clean();
    }

    @Override
    Ran run() {
        String header = token == null ? "X-No-Token=true" : "Authorization=Bearer " + token;
        return build(cacheOptions(), "--remote_header=" + header, "--verbose_failures", "--remote_retries=1");
    }

    @Override
    String jobScript() {
        return "'" + String.join("' '", BAZEL) + "' build --experimental_repository_disable_download //:stamp "
                + cacheOptionsOfAJob();
    }

    String cacheOptionsOfAJob() {
        return "--remote_cache=\"$CACHELEDGER_BAZEL_URL\"";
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

    static Ran build(List<String> cache, String... options) {
        return bazel(Stream.of(
                        List.of("build", "--experimental_repository_disable_download", "//:stamp"),
                        cache,
                        List.of(options))
                .flatMap(List::stream)
                .toArray(String[]::new));
    }

    private static Ran bazel(String... arguments) {
        return Program.in(WORKSPACE).run(Program.join(BAZEL, arguments)).ok();
    }

    /** Bazel 7 does, and Bazel 4 does not. */
    @Override
    boolean reportsDurations() {
        return System.getProperty("cacheledger.bazel") != null;
    }
}
