package dev.cacheledger.acceptance.tools;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The package imports nothing, so that each build is one compilation. Go would also cache an index of it, once it was two seconds old. */
class GoIT extends JobToolTest {

    static final String GOROOT = installed("trixie/usr/lib/go-1.24");

    @Test
    void withTheServerDownItIsAPlainLocalCache() throws Exception {
        createProject();
        Program offline = Program.in(project).with("CACHELEDGER_URL", "http://127.0.0.1:" + Scratch.port());
        Ran first = offline.run("sh", "-c", jobScript()).ok();
        assertThat(first.err()).containsOnlyOnce("cannot read from the cache");
        assertThat(List.of(
                        reportsHit(first),
                        reportsHit(offline.run("sh", "-c", jobScript()).ok())))
                .containsExactly(false, true);
    }

    @Test
    void aScopeKeepsItsWritesToItself() throws Exception {
        checkThatAScopeKeepsItsWritesToItself();
    }

    @Override
    String tool() {
        return "go";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("go.mod"), "module m\ngo 1.24\n");
        Scratch.write(project.resolve("m.go"), "package m\nfunc Text() string { return \"" + noise() + "\" }\n");
    }

    @Override
    Ran run() throws IOException {
        return Program.in(project)
                .with("CACHELEDGER_URL", server().toString())
                .with("CACHELEDGER_NAMESPACE", namespace())
                .with("CACHELEDGER_TOKEN", requireNonNullElse(token, ""))
                .run("sh", "-c", jobScript());
    }

    @Override
    String jobScript() {
        return "HOME=$PWD/local GOROOT='" + GOROOT
                + "' GODEBUG=goindex=0 GOFLAGS=-trimpath GOPROXY=off GOTOOLCHAIN=local GOCACHEPROG='"
                + Program.CACHELEDGER + " gocacheprog' '" + GOROOT + "/bin/go' build -x -o m.a .";
    }

    @Override
    String listedOutput() {
        return null;
    }

    @Override
    boolean reportsHit(Ran ran) {
        return !ran.err().contains("/compile ");
    }

    @Override
    void clean() {
        Stream.of("local", "m.a").map(project::resolve).forEach(Scratch::delete);
    }

    @Override
    Path output() {
        return project.resolve("m.a");
    }
}
