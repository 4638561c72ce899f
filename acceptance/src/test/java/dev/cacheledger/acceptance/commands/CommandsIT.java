package dev.cacheledger.acceptance.commands;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.model.Digest;
import dev.cacheledger.node.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandsIT extends NodeTest {
    @TempDir
    Path folder;

    @Test
    void aValueGoesInFromAnySourceAndComesOutWhole() throws IOException {
        Files.writeString(folder.resolve("in"), "from a file");
        Cli here = cli.in(folder);
        assertThat(here.typing("typed").run("put", "a").ok().out()).startsWith("stored");
        here.run("put", "--part", "k=v=w", "in").ok();
        here.run("put", "@c", "--value", "@in").ok();
        assertThat(here.run("get", "a").ok().out()).isEqualTo("typed");
        assertThat(here.run("get", "@c").ok().out()).isEqualTo("@in");
        here.run("get", "--part", "k=v=w", "-o", "out").ok();
        assertThat(folder.resolve("out")).hasContent("from a file");
        assertThat(here.run("get", "absent", "-o", "out").exiting(1).err()).contains("miss (absent)");
        assertThat(folder.resolve("out")).hasContent("from a file");
    }

    @Test
    void explainSaysWhyEachClaimLost() {
        Stream.of("a:x", "b:y", "c:z", "d:y")
                .forEach(put -> cli.run("put", "k", "--as", put.substring(0, 1), "--value", put.substring(2))
                        .ok());
        cli.run("invalidate", "--writer", "a", "--reason", "bad disk", "--as", "ops")
                .ok();
        assertThat(cli.run("explain", "k").ok().out())
                .contains(
                        "written by b",
                        "wins: the earliest that stands",
                        "lost: the winner came first",
                        "agrees with the winner",
                        "invalidated by ops (bad disk)");
        cli.run("review", "k", "--digest", Digest.of(utf8("z")).hex().substring(0, 12), "--as", "lead")
                .ok();
        assertThat(cli.run("explain", "k").ok().out())
                .contains("written by c", "wins: reviewed by lead", "promoted over it");
    }

    @Test
    void aShortcodeNamesItsKeyAndABareKeyMayLookLikeAnId() throws IOException {
        String hash = "ab".repeat(32);
        cli.run("put", hash, "--value", "x").ok();
        assertThat(cli.run("get", hash).ok().out()).isEqualTo("x");
        String shortcode =
                cli.run("list", "--json").ok().json().at("/entries/0/shortcode").asText();
        cli.run("redirect", "alias", shortcode).ok();
        assertThat(cli.run("get", "alias").ok().out()).isEqualTo("x");
        assertThat(cli.run("history", "--id", shortcode, "--json").ok().json().findValuesAsText("outcome"))
                .containsExactly("stored");
    }

    @Test
    void invalidatingEverythingAsksFirstAndADryRunChangesNothing() {
        cli.run("put", "k", "--value", "x").ok();
        assertThat(cli.run("invalidate", "--all", "--dry-run").ok().out())
                .contains("Would withdraw 1 claim under 1 key.");
        cli.run("invalidate", "--all").exiting(1);
        cli.typing("no\n").run("invalidate", "--all").exiting(1);
        cli.run("get", "k").ok();
        cli.typing("y\n").run("invalidate", "--all").ok();
        cli.run("get", "k").exiting(1);
    }

    @Test
    void tablesAreAlignedAndUsersTextCannotSteerTheTerminal() {
        cli.run("put", "\u001b[2J\nforged", "--value", "x", "--as", "a-long-writer-name")
                .ok();
        cli.run("put", "k", "--value", "x", "--as", "b").ok();
        List<String> lines = cli.run("list").ok().out().lines().toList();
        assertThat(lines).hasSize(3).noneMatch(line -> line.contains("\u001b"));
        assertThat(lines.subList(1, 3))
                .allMatch(line -> line.indexOf("key=") == lines.get(0).indexOf("PARTS"));
    }

    @ParameterizedTest
    @CsvSource({
        "get, 2, name it in one way",
        "get --part novalue, 2, is not NAME=VALUE",
        "put k --ttl 7 --value x, 2, is not a duration",
        "put k missing-file, 2, not a file that can be read",
        "get k --min-writers 99, 2, must be from 1 to 16",
        "get k --namespace Bad, 2, must match",
        "invalidate, 2, or else --all",
        "hist k, 2, cacheledger history",
        "get --id nope-1234567, 1, has no key",
        "review k, 1, Nothing was reviewed",
        "put k --value x --expect sha256:e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855, 1, mismatch",
    })
    void aMistakeGetsASentenceAndItsExitCode(String command, int code, String message) {
        assertThat(cli.run(command.split(" ", -1)).exiting(code).all())
                .contains(message)
                .doesNotContain("\tat ");
    }

    @Test
    void aServerThatIsDownIsExitCode3() {
        String url = "http://127.0.0.1:" + Ports.claim(Ports.loopback(0), "");
        assertThat(cli.run("get", "k", "--url", url).exiting(3).err())
                .contains("no answer from " + url)
                .hasLineCount(1);
    }

    @Test
    void thePackagedClientLoadsNoKafkaAndReadsUnicodeInAnyLocale() {
        client.put(client.key("é"), utf8("x"));
        Path classes = folder.resolve("classes");
        Program program =
                cli.process().with("LC_ALL", "C").with("CACHELEDGER_JAVA_OPTS", "-Xlog:class+load:file=" + classes);
        assertThat(program.run("sh", "-c", "\"$0\" get \"$(printf '\\303\\251')\"", Program.CACHELEDGER)
                        .ok()
                        .out())
                .isEqualTo("x");
        assertThat(classes)
                .content()
                .contains("LedgerClient")
                .doesNotContain("org.apache.kafka", "io.vertx", "org.rocksdb");
        assertThat(program.run(Program.CACHELEDGER, "--help").ok().out()).contains("serve", "invalidate");
    }
}
