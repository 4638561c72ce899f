package dev.cacheledger.acceptance.tools;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** A derivation is built in a store of its own, unless the cache has its output, and is then pushed. Its signature is checked. */
class NixIT extends JobToolTest {

    private static final String SET_UP = """
 export NIX_CONF_DIR=$PWD HOME=$PWD/home NIX_CONFIG="experimental-features = nix-command
 store = $PWD/root
 netrc-file = $PWD/netrc
 substituters =
 build-users-group =
 sandbox-paths = /bin /usr /lib /lib64?
 download-attempts = 1"
 """;

    private Ran nix(String script) {
        return Program.in(project).run("sh", "-c", SET_UP + script);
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
        return Program.in(project)
                .with("CACHELEDGER_NIX_URL", cacheUrl())
                .with("CACHELEDGER_TOKEN", requireNonNullElse(token, ""))
                .run("sh", "-c", jobScript());
    }

    @Override
    String jobScript() {
        return SET_UP + """
 echo ${CACHELEDGER_TOKEN:+machine 127.0.0.1 login ci password $CACHELEDGER_TOKEN} >netrc
 built=$(nix-build --no-out-link --substituters $CACHELEDGER_NIX_URL --trusted-public-keys $(cat key.pub)) && cp -f root$built result || exit
 nix copy --to $CACHELEDGER_NIX_URL?secret-key=$PWD/key $built || true
 """;
    }

    @Override
    String listedOutput() {
        return null;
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
