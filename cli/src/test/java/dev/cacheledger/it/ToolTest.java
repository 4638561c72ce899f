package dev.cacheledger.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.fixture.Program;
import dev.cacheledger.fixture.Scratch;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The story that every build tool must show. */
@Tag("clients")
abstract class ToolTest extends NodeTest {
    final Path project = Scratch.folder("project");

    /** The value of the keys' {@code tool} part. */
    abstract String tool();

    abstract void createProject() throws Exception;

    /** Builds with the remote cache on, and says whether the tool reported a remote hit. */
    abstract boolean build() throws Exception;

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

    String cacheUrl() {
        return node.url() + "/" + tool() + "/" + ns;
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
