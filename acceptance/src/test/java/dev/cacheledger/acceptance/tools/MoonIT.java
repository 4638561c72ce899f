package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.Trouble;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** moon uses the batch calls, which Bazel does not. */
class MoonIT extends ToolTest {
    private static final Path HOME = Scratch.folder("home");

    private String protocol = "grpc";
    private String compression = "none";

    @Test
    void aScopeKeepsItsWritesToItself() throws Exception {
        checkThatAScopeKeepsItsWritesToItself();
    }

    @ParameterizedTest
    @CsvSource({"grpc,http,none", "http,grpc,none", "grpc,grpc,zstd"})
    void eachApiHitsWhatTheOtherWrote(String writing, String reading, String compressing) throws Exception {
        createProject();
        protocol = writing;
        compression = compressing;
        assertThat(build()).isFalse();
        byte[] built = Files.readAllBytes(output());
        clean();
        protocol = reading;
        assertThat(build()).isTrue();
        assertThat(output()).hasBinaryContent(built);
        assertThat(Files.getPosixFilePermissions(output())).isEqualTo(PosixFilePermissions.fromString("rwx------"));
        assertThat(project.resolve("app/out/large")).hasSize(6_188_895);
    }

    @Override
    String tool() {
        return "bazel";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("app/moon.yml"), """
                tasks:
                  build:
                    script: mkdir -p out; head -c 9000 /dev/urandom >out/small; touch out/empty; chmod 700 out/small; seq 900000 >out/large; echo made
                    inputs: []
                    outputs: [out]
                    toolchains: [system]
                """);
        Scratch.write(
                project.resolve(".moon/workspace.yml"),
                "projects: [app]\ntelemetry: false\nvcs: {defaultBranch: main}\n");
        Scratch.write(project.resolve(".gitignore"), ".moon\nout\n");
        Program.in(project)
                .run(
                        "sh",
                        "-c",
                        "git init -q -b main && git add -A && git -c user.name=t -c user.email=t@example.invalid commit -qm t")
                .ok();
    }

    @Override
    Ran run() {
        // The workspace's file is an input of every task, so what changes between builds is in variables.
        Program moon = new Program(
                        project,
                        Map.of(
                                "HOME",
                                HOME.toString(),
                                "CI",
                                "true",
                                "NO_COLOR",
                                "1",
                                "MOON_LOG",
                                "warn",
                                "PROTO_OFFLINE",
                                "1",
                                "PROTO_VERSION_CHECK",
                                "false",
                                "PROTO_TELEMETRY",
                                "false",
                                "MOON_TOOLCHAIN_FORCE_GLOBALS",
                                "true"))
                .with("MOON_REMOTE_API", protocol)
                .with(
                        "MOON_REMOTE_HOST",
                        protocol.equals("grpc") ? "grpc://" + server().getAuthority() : server() + "/bazel")
                .with("MOON_REMOTE_CACHE_INSTANCE_NAME", namespace())
                .with("MOON_REMOTE_CACHE_COMPRESSION", compression);
        return (token == null
                        ? moon
                        : moon.with("MOON_REMOTE_AUTH_TOKEN", "TOKEN").with("TOKEN", token))
                .run(installed("node_modules/@moonrepo/core-linux-x64-gnu/moon"), "run", "app:build");
    }

    @Override
    void checkRefused(Trouble trouble, Ran ran) {
        ran.ok();
        assertThat(output()).exists();
    }

    @Override
    boolean reportsHit(Ran ran) {
        return ran.all().contains("cached from remote");
    }

    @Override
    void clean() {
        Program.in(project).run("rm", "-rf", ".moon/cache", "app/out").ok();
    }

    @Override
    Path output() {
        return project.resolve("app/out/small");
    }
}
