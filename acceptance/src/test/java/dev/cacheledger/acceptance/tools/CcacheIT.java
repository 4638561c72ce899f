package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.Trouble;
import dev.cacheledger.event.Selector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CcacheIT extends JobToolTest {
    private String layout = "subdirs";

    @ParameterizedTest
    @ValueSource(strings = {"flat", "bazel"})
    void theOtherLayoutsWorkToo(String other) throws Exception {
        layout = other;
        missesUploadsHitsAfterACleanAndMissesOnceInvalidated();
    }

    @Override
    String tool() {
        return "ccache";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("a.c"), "char text[] = \"" + noise() + "\";\n");
    }

    @Override
    Ran run() throws IOException {
        Path log = Scratch.folder("ccache").resolve("log");
        Program ccache = Program.in(project)
                .with("CCACHE_DIR", project.resolve("local").toString())
                .with("CCACHE_LOGFILE", log.toString())
                .with(
                        "CCACHE_REMOTE_STORAGE",
                        cacheUrl() + "|layout=" + layout + (token == null ? "" : "|bearer-token=" + token));
        ccache.run("ccache", "gcc", "-c", "a.c").ok();
        // ccache says nothing of its remote storage, except in these.
        return new Ran(0, ccache.run("ccache", "--print-stats").ok().out(), Files.readString(log));
    }

    @Override
    String jobScript() {
        return "CCACHE_DIR=local ccache gcc -c a.c";
    }

    @Override
    String listedOutput() {
        return null;
    }

    @Override
    boolean reportsHit(Ran ran) {
        assertThat(ran.out()).contains("remote_storage_error\t0");
        return ran.out().contains("\ncache_miss\t0");
    }

    @Override
    void checkRefused(Trouble trouble, Ran ran) {
        assertThat(ran.err()).contains("status code: " + trouble.status);
        assertThat(output()).exists();
    }

    @Override
    void clean() {
        Stream.of("a.o", "local").map(project::resolve).forEach(Scratch::delete);
    }

    @Override
    Path output() {
        return project.resolve("a.o");
    }

    @Test
    void twoRunsThatExtendAManifestDoNotDisagree() throws Exception {
        Scratch.write(project.resolve("a.c"), "#include \"a.h\"\n");
        for (String run : List.of("1", "2")) {
            Scratch.write(project.resolve("a.h"), "int a = " + run + ";\n");
            clean();
            Program.in(project)
                    .with("EXPORTS", cli.run("env", "--run", run).ok().out())
                    .with("CCACHE_SLOPPINESS", "include_file_ctime,include_file_mtime")
                    .run("sh", "-c", "eval \"$EXPORTS\"; " + jobScript())
                    .ok();
        }
        assertThat(client.list(Selector.ANY.withLabels(Map.of("kind", "manifest"))))
                .singleElement()
                .satisfies(entry -> assertThat(entry.claims()).hasSize(2));
        assertThat(cli.run("conflicts").ok().out()).isEmpty();
    }

    @Test
    void twoRunsThatCompileTheSameFileAgreeOnItsOutputs() throws Exception {
        createProject();
        for (String run : List.of("1", "2")) {
            clean();
            Program.in(project)
                    .with("EXPORTS", cli.run("env", "--run", run).ok().out())
                    .with("CCACHE_RECACHE", "1")
                    .run("sh", "-c", "eval \"$EXPORTS\"; " + jobScript())
                    .ok();
            // Each entry has the second in which it was made.
            after(Instant.now().truncatedTo(ChronoUnit.SECONDS).plusSeconds(1));
        }
        assertThat(cli.run("conflicts").ok().out()).hasLineCount(3).contains("none; only the tool's own records do");
    }
}
