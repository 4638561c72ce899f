package dev.cacheledger.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.fixture.Program;
import dev.cacheledger.fixture.Scratch;
import java.io.IOException;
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
        Scratch.write(project.resolve("a.c"), "int answer(void) { return 42; }\n");
    }

    @Override
    boolean build() {
        Program ccache = Program.in(project)
                .with("CCACHE_DIR", project.resolve("local").toString())
                .with("CCACHE_REMOTE_STORAGE", cacheUrl() + "|layout=" + layout);
        ccache.run("ccache", "gcc", "-c", "a.c").ok();
        String stats = ccache.run("ccache", "--print-stats").ok().out();
        assertThat(stats).contains("remote_storage_error\t0");
        return stats.contains("\ncache_miss\t0");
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
