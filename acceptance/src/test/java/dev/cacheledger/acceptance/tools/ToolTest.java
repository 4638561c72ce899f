package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.acceptance.fixture.Trouble;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The story that every build tool must show. */
@Tag("clients")
abstract class ToolTest extends NodeTest {
    final Path project = newProject();

    private static final Path CLASSES = Scratch.folder("classes");

    /** Where the next build's cache is, up to the tool's own path. */
    private URI server = node.url();

    private String namespace = ns;
    /** The next build's token, or null for none. */
    String token;

    /** An empty folder. It is asked for before a subclass's fields are set. */
    Path newProject() {
        return Scratch.folder("project");
    }

    /** The value of the keys' {@code tool} part. */
    abstract String tool();

    /** A project whose output is larger than 2 KiB, even when compressed. */
    abstract void createProject() throws Exception;

    /** Builds with the remote cache on, and gives all that the tool says. */
    abstract Ran run() throws Exception;

    abstract boolean reportsHit(Ran ran);

    /** Checks what the tool did about a refusal. Most build on, and name the status. */
    void checkRefused(Trouble trouble, Ran ran) {
        assertThat(ran.ok().all()).containsPattern("\\b" + trouble.status + "\\b");
        assertThat(output()).exists();
    }

    /** Builds, and says whether the tool reported a remote hit. */
    boolean build() throws Exception {
        return reportsHit(run().ok());
    }

    /** Removes the outputs and every local cache. */
    abstract void clean() throws Exception;

    abstract Path output();

    /** A tool that {@code .ci/install} puts in the checkout, for want of a Debian package. */
    static String installed(String path) {
        return Program.CHECKOUT
                .resolve(".ci/tools")
                .resolve(path)
                .toAbsolutePath()
                .normalize()
                .toString();
    }

    /** Copies a script among the resources into the project, with the npm packages beside it. */
    void addScript(String name) throws IOException {
        Files.copy(Path.of("src/test/resources", name), project.resolve(name));
        Files.createSymbolicLink(project.resolve("node_modules"), Path.of(installed("node_modules")));
    }

    /** Options for a tool on the JVM. Its first run saves its classes, and the many others start from them. */
    String quickJvm() {
        Path saved = CLASSES.resolve(tool() + ".jsa");
        return Program.QUICK_JVM + " -Xlog:disable -XX:"
                + (Files.exists(saved) ? "SharedArchiveFile=" : "ArchiveClassesAtExit=") + saved;
    }

    void useServer(TestNode other, String itsToken) {
        server = other.url();
        token = itsToken;
    }

    Http cacheServer() {
        return new Http(server, Map.of());
    }

    URI server() {
        return server;
    }

    String namespace() {
        return namespace;
    }

    String cacheUrl() {
        return server + "/" + tool() + "/" + namespace;
    }

    /** Text that does not compress. */
    static String noise() {
        return HexFormat.of().formatHex(Scratch.bytes(1, 8000));
    }

    @ParameterizedTest
    @EnumSource
    void theBuildGoesOnThrough(Trouble trouble) throws Exception {
        createProject();
        try (Trouble.Staged staged = trouble.stage()) {
            useServer(staged.node(), staged.token());
            namespace = staged.namespace();
            checkRefused(trouble, run());
        }
    }

    @Test
    void aTokenThatMayOnlyReadHitsWhatAnotherWrote() throws Exception {
        createProject();
        useServer(Guarded.node(), Guarded.token("writer"));
        assertThat(build()).isFalse();
        clean();
        token = Guarded.token("reader");
        assertThat(build()).isTrue();
    }

    /** For the tools that start quickly. */
    void checkThatAScopeKeepsItsWritesToItself() throws Exception {
        createProject();
        List<Boolean> hits = new ArrayList<>();
        for (String name : List.of("pr", "pr", "writer")) {
            useServer(Guarded.node(), Guarded.token(name));
            hits.add(build());
            clean();
        }
        assertThat(hits).containsExactly(false, true, false);
    }

    @Test
    void missesUploadsHitsAfterACleanAndMissesOnceInvalidated() throws Exception {
        createProject();
        assertThat(build()).as("a hit on the first build").isFalse();
        byte[] built = Files.readAllBytes(output());

        clean();
        assertThat(output()).doesNotExist();
        assertThat(build()).as("a hit after a clean").isTrue();
        assertThat(output()).hasBinaryContent(built);

        cli.process()
                .run(Program.CACHELEDGER, "invalidate", "--part", "tool=" + tool())
                .ok();
        clean();
        assertThat(build()).as("a hit after the invalidation").isFalse();
    }
}
