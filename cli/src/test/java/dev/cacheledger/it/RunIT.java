package dev.cacheledger.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.api.EntryView;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.event.Selector;
import dev.cacheledger.fixture.Cli;
import dev.cacheledger.fixture.Program;
import dev.cacheledger.fixture.Ran;
import dev.cacheledger.fixture.Scratch;
import dev.cacheledger.model.Mode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunIT extends NodeTest {
    private final Path work = Scratch.folder("run");
    private final Path log = Scratch.folder("run").resolve("log");
    private final Cli here = cli.in(work).with("LOG", log.toString());

    @Test
    void aHitReplaysOutputAndFilesInAnotherFolder() throws IOException {
        String build = "echo out; echo err >&2; mkdir -p a/dist/empty; cp src a/dist/app; chmod 750 a/dist/app;"
                + " ln -s app a/dist/link; echo é > 'n ote'";
        String[] options = {"--input", ".", "--output", "a/dist", "--output", "n ote"};
        Path other = Scratch.folder("run");
        Scratch.write(work.resolve("src"), "source");
        Scratch.write(other.resolve("src"), "source");
        Scratch.write(other.resolve("a/dist/leftover"), "");

        assertThat(List.of(
                        run(here, build, options),
                        run(here.in(other), build, options),
                        run(here.with("TMPDIR", work.toString()), build, options)))
                .containsOnly(new Ran(0, "out\n", "err\n"));
        assertThat(runs()).isEqualTo(1);
        assertThat(other.toFile().list()).containsOnly("src", "a", "n ote");
        assertThat(other.resolve("a/dist").toFile().list()).containsOnly("app", "link", "empty");
        assertThat(other.resolve("a/dist/link")).isSymbolicLink().hasContent("source");
        assertThat(Files.getPosixFilePermissions(other.resolve("a/dist/app")))
                .isEqualTo(PosixFilePermissions.fromString("rwxr-x---"));
        assertThat(client.list(Selector.ANY).findFirst().orElseThrow().winner().attributes())
                .containsOnlyKeys("os", "arch");
    }

    @Test
    void explainNamesWhatDiffersAmongManyInputsOfALongCommand() throws IOException {
        for (int i = 0; i < 500; i++) {
            Scratch.write(work.resolve("src/" + i + ".c"), "x");
        }
        Scratch.write(work.resolve("cc"), "1");
        String script = ": " + "é".repeat(5000);
        List<String> options =
                List.of("--explain", "--input", "**/*.c", "--env", "KEY", "--tool", "./cc", "--tool", "sh");
        assertThat(run(here.with("KEY", "hunter2"), script, Program.join(options, "--part", "n=1"))
                        .ok()
                        .err())
                .contains("part tool=run", "part n=1", "attr os=", "miss: absent", "no cached run")
                .doesNotContain("hunter2");

        Scratch.write(work.resolve("src/77.c"), "y");
        Files.move(work.resolve("src/8.c"), work.resolve("8.c"));
        Scratch.write(work.resolve("cc"), "2");
        String[] changed = Program.join(options, "--part", "n=2", "--attr", "arch=riscv");
        String said = run(here, script, changed).ok().err();
        assertThat(said.substring(said.indexOf("since the last")).lines().skip(1))
                .map(line -> line.replaceAll("cacheledger: +| from .*", ""))
                .containsExactly(
                        "env: KEY changed",
                        "inputs: 8.c added",
                        "inputs: src/77.c changed",
                        "inputs: src/8.c removed",
                        "n changed",
                        "tools: ./cc changed",
                        "attr arch changed");
        assertThat(run(here, script, changed).err()).endsWith("hit\n");
        assertThat(run(here, script + "x", changed).err()).contains("miss");
    }

    @Test
    void wordsAndStandardInputArePartOfTheKey() {
        assertThat(here.run("run", "--", "printf", "<%s>", "a b").out()).isEqualTo("<a b>");
        assertThat(here.run("run", "--", "printf", "<%s>", "a", "b").out()).isEqualTo("<a><b>");
        assertThat(here.run("run", "printf", "<%s>", "--json", "--", "", "-h").out())
                .isEqualTo("<--json><--><><-h>");
        for (String text : List.of("a", "b")) {
            assertThat(here.typing(text).run("run", "--stdin", "--", "cat").out())
                    .isEqualTo(text);
        }
    }

    @Test
    @Tag("clients")
    void gitKeysByTheCommitAndByWhatDiffersFromIt() throws IOException {
        String commit = "git -c user.name=t -c user.email=t@example.invalid commit -qam next";
        shell("git init -q; mkdir sub; echo 1 > f; git add f; " + commit + "; git tag v1");
        String cat = "cat f; touch made";
        Function<String, String> at =
                ref -> run(here, cat, "--git", ref, "--output", "made").ok().all();
        assertThat(Stream.of("HEAD", "v1").map(at)).containsOnly("1\n");
        assertThat(runs()).isEqualTo(1);
        for (String change : List.of(
                "echo 2 > f", "echo 3 > f", commit, "touch new", "git update-index --assume-unchanged f; echo 4 > f")) {
            long before = runs();
            shell(change);
            assertThat(Stream.of("HEAD", "HEAD").map(at)).containsOnly(Files.readString(work.resolve("f")));
            assertThat(runs()).as(change).isEqualTo(before + 1);
        }
        assertThat(at.apply("v1")).isEqualTo("4\n");
        assertThat(run(here.in(work.resolve("sub")), ":", "--explain", "--git").err())
                .contains("part folder=sub", "../new");
        assertThat(run(here, ":", "--git", "nope").exiting(2).err()).contains("names no commit");
    }

    @Test
    void aFailureIsNotCachedAndFreesTheLease() throws IOException {
        for (int i = 0; i < 2; i++) {
            assertThat(run(here, "echo no; exit 7", "--lease-ttl", "1h", "--wait", "0s"))
                    .isEqualTo(new Ran(7, "no\n", ""));
        }
        assertThat(runs()).isEqualTo(2);
        assertThat(here.run("run", "--", "./missing").exiting(127).err()).contains("not found");
    }

    @Test
    void aResultThatMayBeWrongOrIncompleteIsNotCached() throws IOException {
        Scratch.write(work.resolve("src"), "1");
        assertThat(run(here, "echo 2 > src", "--input", "src").ok().err()).contains("src changed while");
        assertThat(run(here, ":", "--output", "dist").ok().err()).contains("not cached", "dist");
        assertThat(client.list(Selector.ANY)).isEmpty();
    }

    @Test
    void aStaleResultIsUsedOnlyIfTheCommandFails() throws IOException {
        String fetch = "echo $V; [ $V != bad ] && echo $V > f";
        String[] options = {"--ttl", "1ms", "--stale-if-error", "--output", "f"};
        for (String value : List.of("one", "two")) {
            assertThat(run(here.with("V", value), fetch, options)).isEqualTo(new Ran(0, value + "\n", ""));
            after(Instant.now());
        }
        Files.delete(work.resolve("f"));
        Cli failing = here.with("V", "bad");
        Ran fellBack = run(failing, fetch, options).ok();
        assertThat(fellBack.out()).isEqualTo("two\n");
        assertThat(fellBack.err()).contains("bad", "stale");
        assertThat(work.resolve("f")).hasContent("two");

        try (Gateway readOnly = new Gateway(node.url())) {
            readOnly.rule = method -> method.equals("GET") ? Gateway.PASS : 403;
            Cli reader = failing.with("CACHELEDGER_URL", readOnly.url().toString());
            assertThat(run(reader, fetch, options).ok().out()).isEqualTo("two\n");
        }
        run(failing, fetch, "--output", "f").exiting(1);
        cli.run("invalidate", "--part", "tool=run", "--reason", "bad", "--yes").ok();
        assertThat(run(failing, fetch, options).exiting(1).out()).isEqualTo("bad\n");
    }

    @Test
    void aDamagedResultIsReplaced() throws IOException {
        run(here, "echo good").ok();
        EntryView entry = client.list(Selector.ANY).findFirst().orElseThrow();
        PutOptions replace = PutOptions.DEFAULT
                .withMode(Mode.REPLACE)
                .withAttributes(entry.winner().attributes());
        client.put(entry.id(), utf8("garbage"), replace);
        assertThat(run(here, "echo good").ok().all()).contains("good", "ignoring the cached result");
        assertThat(run(here, "echo good")).isEqualTo(new Ran(0, "good\n", ""));
        assertThat(runs()).isEqualTo(2);
    }

    @Test
    void aServerThatRefusesWritesOrIsDownCostsOneWarning() throws IOException {
        run(here, "echo cached").ok();
        Cli through;
        try (Gateway gateway = new Gateway(node.url())) {
            through = here.with("CACHELEDGER_URL", gateway.url().toString());
            gateway.rule = method -> method.equals("GET") ? Gateway.PASS : 403;
            assertThat(run(through, "echo cached")).isEqualTo(new Ran(0, "cached\n", ""));
            assertThat(runs()).isEqualTo(1);
            assertRunsWithOneWarning(through);
            gateway.rule = method -> method.equals("PUT") ? 403 : Gateway.PASS;
            assertRunsWithOneWarning(through);
        }
        assertRunsWithOneWarning(through);
    }

    @Test
    void aDaemonThatHoldsTheOutputOpenDoesNotHoldUpTheRun() throws IOException {
        Ran ran = run(here, "sleep 100 & echo $!; sleep 0.1").ok();
        ProcessHandle daemon =
                ProcessHandle.of(Long.parseLong(ran.out().strip())).orElseThrow();
        assertThat(daemon.destroy()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "--input, nope, does not exist",
        "--input, *.nope, matches no file",
        "--input, [, is not a glob",
        "--output, ../up, below the working folder",
        "--output, ., below the working folder",
        "--tool, nope, not on the PATH",
        "--env, A=b, use --part",
        "--part, tool=x, sets itself",
        "--ttl, 0s, at least 1ms"
    })
    void badUsageRunsNothing(String option, String value, String message) {
        assertThat(run(here, ":", option, value).exiting(2).err()).contains(message);
        assertThat(log).doesNotExist();
    }

    private static void assertRunsWithOneWarning(Cli through) {
        Ran ran = run(through, "echo fresh").ok();
        assertThat(ran.out()).isEqualTo("fresh\n");
        assertThat(ran.err()).hasLineCount(1);
    }

    private static Ran run(Cli where, String script, String... options) {
        List<String> start = List.of(Program.join(List.of("run"), options));
        return where.run(Program.join(start, "--", "sh", "-c", "echo >> \"$LOG\"; " + script));
    }

    private long runs() throws IOException {
        return Files.size(log);
    }

    private void shell(String script) {
        Program.in(work).run("sh", "-ec", script).ok();
    }
}
