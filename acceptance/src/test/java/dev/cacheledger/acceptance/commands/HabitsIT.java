package dev.cacheledger.acceptance.commands;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

/** What a person types before reading the manual. */
class HabitsIT extends NodeTest {
    @Test
    void helpIsGroupedAndCanBeAskedForFirst() {
        assertThat(cli.run("help").ok().out())
                .containsSubsequence("Use the cache:", "  put ", "Run a server:", "  check-config ");
        assertThat(cli.run("help", "put").ok().out())
                .isEqualTo(cli.run("put", "-h").out())
                .contains("Example:");
        assertThat(cli.runAtWidth(70, "help", "report", "check").ok().out().lines())
                .allMatch(line -> line.length() <= 70);
    }

    @Test
    void commonOptionsMayComeBeforeTheCommand() {
        String other = TestNode.newNamespace();
        cli.run("-n", other, "--as=early", "put", "k", "--value", "x", "--mode", "REPLACE")
                .ok();
        assertThat(cli.run("--json", "--namespace", other, "list").ok().out()).contains("\"early\"");
        cli.run("-n", other, "report", "list").ok();
        cli.run("-n").exiting(2);
    }

    @Test
    void aLogTakesALimitAndADate() {
        IntStream.range(0, 3).forEach(i -> client.put(client.key("k" + i), new byte[1]));
        assertThat(cli.run("log", "--limit", "2", "--follow", "--since", "2020-02-29")
                        .ok()
                        .out())
                .hasLineCount(3);
        assertThat(cli.run("log", "--until", "2020-02-29").ok().out()).isEmpty();
        cli.run("log", "--since", "2021-02-29").exiting(2);
    }

    @Test
    void aValueInPlaceOfAFileGetsAHint() {
        assertThat(cli.run("put", "k", "hello").exiting(2).err()).contains("--value");
    }

    @Test
    void aTerminalGetsNoBinaryAndNoLineThatIsTooLong() {
        client.put(client.key(Map.of("tool", "bazel", "key", "ab".repeat(32))), new byte[] {0x1b, '[', '2', 'J'});
        client.put(client.key("text"), utf8("é\tb\n"));
        String[] get = {"get", "-p", "tool=bazel", "-p", "key=" + "ab".repeat(32)};
        Ran refused = cli.runAtWidth(80, get).exiting(2);
        assertThat(refused.out()).isEmpty();
        assertThat(refused.err()).contains("--output");
        assertThat(cli.run(get).out()).hasSize(4);
        assertThat(cli.runAtWidth(80, "get", "text").ok().out()).isEqualTo("é\tb\n");
        for (String command : List.of("list", "log")) {
            assertThat(cli.runAtWidth(80, command).ok().out().lines())
                    .hasSizeGreaterThan(2)
                    .allMatch(line -> line.length() <= 80);
            assertThat(cli.run(command).out()).contains("ab".repeat(32));
        }
    }

    @Test
    void theSizeOfTheBlobsIsAMetricWithoutABudget() {
        client.put(client.key("k"), Scratch.bytes(ns.hashCode(), 100_000));
        Awaitility.await().atMost(Duration.ofMinutes(1)).until(() -> http.metric("cacheledger_blob_bytes") >= 100_000);
    }

    @Test
    void aHitRateIsRoundedDownAsInTheConsole() {
        client.put(client.key("k"), new byte[1]);
        Stream.of("k", "k", "absent").forEach(key -> client.get(client.key(key)));
        Awaitility.await()
                .untilAsserted(
                        () -> assertThat(cli.run("stats", "-n", ns).out()).contains("66.6%"));
    }

    @Test
    void theLauncherFindsTheCommandAfterAnOptionAndPassesTheEnvironmentOn() {
        assertThat(cli.process()
                        .with("LC_ALL", "POSIX")
                        .run(Program.CACHELEDGER, "-n=" + ns, "--as", "me", "run", "--", "sh", "-c", "echo $LC_ALL")
                        .ok()
                        .out())
                .isEqualTo("POSIX\n");
    }
}
