package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.Trouble;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CcacheIT extends ToolTest {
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
}
