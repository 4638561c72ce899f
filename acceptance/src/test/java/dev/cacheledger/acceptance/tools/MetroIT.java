package dev.cacheledger.acceptance.tools;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class MetroIT extends JobToolTest {

    @Test
    void aScopeKeepsItsWritesToItself() throws Exception {
        checkThatAScopeKeepsItsWritesToItself();
    }

    @Override
    String tool() {
        return "dav";
    }

    @Override
    void createProject() throws IOException {
        addScript("metro.mjs");
    }

    @Override
    Ran run() throws IOException {
        return Program.in(project).run("node", "metro.mjs", cacheUrl() + "/metro", requireNonNullElse(token, ""));
    }

    @Override
    String jobScript() {
        return "node metro.mjs \"$CACHELEDGER_DAV_URL/metro\" \"$CACHELEDGER_TOKEN\"";
    }

    @Override
    String listedOutput() {
        return null;
    }

    @Override
    boolean reportsHit(Ran ran) {
        return ran.out().contains("Hit.");
    }

    @Override
    void clean() {
        Scratch.delete(output());
    }

    @Override
    Path output() {
        return project.resolve("out.js");
    }
}
