package dev.cacheledger.acceptance.once;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Gateway;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Mode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.Map;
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
        Path outside = Scratch.write(log.resolveSibling("outside"), "old");
        Files.createSymbolicLink(work.resolve("config"), outside);
        run(here, "cat config", "--git").ok();
        Scratch.write(outside, "new");
        assertThat(run(here, "cat config", "--git").ok().out()).isEqualTo("new");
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
        Ran ran = run(here, "sleep 100 & echo $!").ok();
        assertThat(ran.err()).contains("still holds the command's output open", "not cached");
        assertThat(client.list(Selector.ANY)).isEmpty();
        ProcessHandle daemon =
                ProcessHandle.of(Long.parseLong(ran.out().strip())).orElseThrow();
        assertThat(daemon.destroy()).isTrue();
    }

    @Test
    void aDaemonKeepsAResultOutOfTheCacheUnlessItIsAllowed() {
        String script = "sleep 100 >/dev/null 2>&1 & echo $!";
        for (Ran ran : List.of(run(here, script), run(here, script + " ", "--allow-daemons"))) {
            long pid = Long.parseLong(ran.ok().out().strip());
            assertThat(ProcessHandle.of(pid).orElseThrow().destroy()).isTrue();
            assertThat(ran.err()).matches("|.*not cached: process " + pid + " .* outlives the command.*\n");
        }
        assertThat(client.list(Selector.ANY))
                .singleElement()
                .satisfies(entry -> assertThat(entry.parts().get("command")).endsWith("$! '"));
    }

    @Test
    void whatIsWrittenAfterTheCommandHasExitedIsShownAndStored() throws IOException {
        String whenGone = "while kill -0 $$ 2>/dev/null; do :; done; ";
        String script = "(" + whenGone + "echo late) & (" + whenGone + "sleep 0.2; echo later > f) >/dev/null 2>&1 &";
        for (Path folder : List.of(work, Scratch.folder("run"))) {
            assertThat(run(here.in(folder), script, "--output", "f")).isEqualTo(new Ran(0, "late\n", ""));
            assertThat(folder.resolve("f")).hasContent("later");
        }
        assertThat(runs()).isEqualTo(1);
    }

    @Test
    void oneLineSaysHitOrMissAndWhetherNoInputWasDeclared() throws IOException {
        Scratch.write(work.resolve("src"), "");
        assertThat(here.run("run", "--input", "src", "true").err()).isEqualTo("cacheledger: miss\n");
        assertThat(here.run("run", "--input", "src", "true").err()).isEqualTo("cacheledger: hit\n");
        assertThat(here.run("run", "true").err()).hasLineCount(1).contains("miss", "no input was declared");
        for (String result : List.of("stored", "hit")) {
            assertThat(run(here, "printf open >&2", "--json").err())
                    .matches("open\n\\{.*\"result\":\"" + result + "\".*}\n");
        }
    }

    @Test
    void excludedFilesAreNotInTheKey() throws IOException {
        Scratch.write(work.resolve("src/a.c"), "");
        Scratch.write(work.resolve("src/a.log"), "1");
        run(here, ":", "--input", "src", "--exclude", "**/*.log").ok();
        Scratch.write(work.resolve("src/a.log"), "2");
        run(here, ":", "--input", "!src/*.log", "--input", "src").ok();
        assertThat(runs()).isEqualTo(1);
    }

    /** The ids are those that version 0.1.0 printed. The namespace is part of an id. */
    @Test
    void ordinaryStepsKeepTheirKeys() throws IOException {
        Scratch.write(work.resolve("src/a.c"), "a\n");
        Scratch.write(work.resolve("src/deep/b.c"), "b\n");
        Files.setPosixFilePermissions(
                Scratch.write(work.resolve("cc"), "echo\n"), PosixFilePermissions.fromString("rwxr-xr-x"));
        Cli given = here.with("V", "é x").with("E", "").typing("text");
        Map.of(
                        "--|true",
                        "551ccc08567c7d0cba1e32f1e09fe103396b092c1e2b1f2f983a5abfcc29ac53",
                        "--input|src|--output|dist|--|sh|-c|mkdir -p dist",
                        "ce5aa977e715bd9cf7f5674bd747c96a7c0aabee91d75c4776c71d4a6191ea7b",
                        "--input|**/*.{c,h}|--input|cc|--|echo|it's|é|",
                        "c96cd93d757ea5d6179bb759aced8a9e9852e265e5cd6b57bfc63e463d76de59",
                        "--env|V|--env|E|--env|UNSET|--tool|./cc|--part|n=1|--|true",
                        "f0bd3dbf0888d77af084db66659dce3d0980e81c698a51185c6e6d2c58615cb7",
                        "--stdin|--|cat",
                        "da6793fb339a4b1d19f69e422bf69ed091c4c3932be9410893d1b908a697b6a9",
                        "--|echo|" + "é".repeat(2000),
                        "dc7543ff13368c0ed900d5594657b08e2eacc74d458390299e53778c12dbbb67")
                .forEach((words, id) -> assertThat(
                                given.run(Program.join(List.of("run", "--json", "-n", "keys"), words.split("\\|", -1)))
                                        .err())
                        .contains(id));
    }

    @ParameterizedTest
    @CsvSource({
        "--input, nope, does not exist",
        "--input, *.nope, matches no file",
        "--input, [, is not a glob",
        "--input, */../x, before the first wildcard",
        "--exclude, x, there is none",
        "--input, !x, there is none",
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
        List<String> start = List.of(Program.join(List.of("run", "--quiet"), options));
        return where.run(Program.join(start, "--", "sh", "-c", "echo >> \"$LOG\"; " + script));
    }

    private long runs() throws IOException {
        return Files.size(log);
    }

    private void shell(String script) {
        Program.in(work).run("sh", "-ec", script).ok();
    }
}
