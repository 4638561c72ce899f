package dev.cacheledger.acceptance.tools;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A derivation is built in a store of its own, unless the cache has its output, and is then pushed. Its signature is checked. */
class NixIT extends ToolTest {

    private Ran nix(String script) {
        return new Program(
                        project,
                        Map.of(
                                "URL", cacheUrl(),
                                "NIX_CONF_DIR", project.toString(),
                                "HOME", project.resolve("home").toString(),
                                "NIX_CONFIG", """
                            experimental-features = nix-command
                            store = %1$s/root
                            netrc-file = %1$s/netrc
                            substituters =
                            build-users-group =
                            sandbox-paths = /bin /usr /lib /lib64?
                            download-attempts = 1
                            """.formatted(project)))
                .run("sh", "-c", script);
    }

    @Test
    void aScopeKeepsItsWritesToItself() throws Exception {
        checkThatAScopeKeepsItsWritesToItself();
    }

    @Override
    String tool() {
        return "nix";
    }

    @Override
    void createProject() throws IOException {

        Scratch.write(project.resolve("default.nix"), """
                derivation {
                  name = "stamp-1.0"; system = builtins.currentSystem; builder = "/bin/sh";
                  args = [ "-c" "/usr/bin/head -c 9000 /dev/urandom >$out" ];
                }
                """);
        nix("nix key generate-secret --key-name ci >key && nix key convert-secret-to-public <key >key.pub")
                .ok();
    }

    @Override
    Ran run() throws IOException {
        Scratch.write(project.resolve("netrc"), token == null ? "" : "machine 127.0.0.1 login ci password " + token);
        return nix("""
                built=$(nix-build --no-out-link --substituters $URL --trusted-public-keys $(cat key.pub)) && cp -f root$built result || exit
                nix copy --to $URL?secret-key=$PWD/key $built || true
                """);
    }

    @Override
    boolean reportsHit(Ran ran) {
        return ran.err().contains("copying path") && !ran.err().contains("building '");
    }

    @Override
    void clean() {
        nix("chmod -R u+w root; rm -rf root home result").ok();
    }

    @Override
    Path output() {
        return project.resolve("result");
    }
}
