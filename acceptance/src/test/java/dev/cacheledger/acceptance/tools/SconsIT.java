package dev.cacheledger.acceptance.tools;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SconsIT extends ToolTest {
    private static final Path TOOLPATH =
            Program.CHECKOUT.resolve("integrations/scons").toAbsolutePath();
    private static final String FETCH = "--remote-cache-fetch-enabled";
    private static final String PUSH = "--remote-cache-push-enabled";
    private static final String PAIR = "env.Command(['out/a', 'out/b'], [], 'echo a > out/a; echo b > out/b')";

    private final Program program = Program.in(project)
            .with("PYTHONDONTWRITEBYTECODE", "1")
            .with("CACHELEDGER_TOKEN", "")
            .with("CACHELEDGER_WRITER", "");
    private SconsProxy proxy;
    /** Null for the server itself. */
    private String url;

    @BeforeEach
    void startProxy() throws IOException {
        proxy = new SconsProxy(http);
    }

    @AfterEach
    void stopProxy() {
        proxy.close();
    }

    @Test
    void theParsersKeepTheirPropertiesAndTheGoldenRecord() {
        Ran ran = Program.in(TOOLPATH).run("/usr/bin/python3", "-B", "-m", "unittest", "test_parsers");
        assertThat(ran.ok().err()).containsPattern("Ran [1-9]");
    }

    @Test
    void aTaskHasOneRecordAndRestoresAllOfItsTargetsOrNone() throws IOException {
        String path = pushPair();
        JsonNode record = recordAt(path);
        assertThat(record.fieldNames()).toIterable().containsExactly("out/a", "out/b");
        assertThat(scons().out()).contains("`out/a' from remote", "`out/b' from remote");

        clean();
        proxy.forged.put(record.at("/out~1b/csig").asText(), utf8("x\n"));
        // The command must find nothing there: neither the sound half nor a temporary file.
        Ran ran = program.with("LIST", "1").run(command(FETCH)).ok();
        assertThat(ran.out()).contains("found []").doesNotContain("Retrieved");
        assertThat(ran.err()).hasLineCount(1).contains("does not match its hash");
        assertThat(project.resolve("out/b")).hasContent("b");
    }

    @Test
    void aRecordWithAForeignOrAMissingPathIsNotUsed() throws IOException {
        String path = pushPair();
        ObjectNode record = (ObjectNode) recordAt(path);
        JsonNode blob = record.get("out/a");
        for (JsonNode bad : List.<JsonNode>of(
                record.deepCopy().set("out/foreign", blob),
                record.deepCopy().set("out/../SConstruct", blob),
                record.deepCopy().without("out/b"))) {
            proxy.forged.put(path.substring(path.lastIndexOf('/') + 1), utf8(bad.toString()));
            Ran ran = program.run(command(FETCH)).ok();
            assertThat(ran.out()).contains("0 fetched, 1 missed");
            assertThat(ran.err()).hasLineCount(1).contains("exactly the task's targets");
            assertThat(outputs()).containsExactlyInAnyOrder("a", "b");
            assertThat(project.resolve("SConstruct")).content().contains(PAIR);
            clean();
        }
    }

    @Test
    void modesEmptyFilesLargeFilesAndPathsOutsideTheProjectSurvive() throws IOException {
        Path outside = Scratch.folder("outside").resolve("far");
        Files.write(project.resolve("in"), Scratch.bytes(1, 3_000_000));
        script(
                "env.Command('out/big', 'in', 'cp $SOURCE $TARGET; chmod 751 $TARGET')",
                "env.Command('out/no thing', [], 'touch $TARGET && chmod 440 $TARGET')",
                "env.Alias('far', env.Command(r'" + outside + "', [], 'echo far > $TARGET'))");
        assertThat(scons(".", "far").out()).contains("3 pushed");
        clean();
        Files.delete(outside);

        assertThat(scons(".", "far").out()).contains("3 fetched, 0 missed, 0 pushed");
        assertThat(project.resolve("out/big")).hasSameBinaryContentAs(project.resolve("in"));
        assertThat(mode("out/big")).isEqualTo("rwxr-x--x");
        assertThat(project.resolve("out/no thing")).isEmptyFile();
        assertThat(mode("out/no thing")).isEqualTo("r--r-----");
        assertThat(outside).hasContent("far");
        assertThat(scons().out()).contains("is up to date");

        Scratch.write(project.resolve("in"), "edited");
        assertThat(scons().out()).contains("0 fetched, 1 missed, 1 pushed");
    }

    @Test
    void whatARecordCannotReproduceIsAlwaysBuilt() throws IOException {
        script(
                "NoCache(env.Command('out/no', [], 'echo > $TARGET'))",
                "AlwaysBuild(env.Command('out/always', [], 'echo > $TARGET'))",
                "SideEffect('out/log', env.Command('out/loud', [], 'echo > $TARGET; echo > out/log'))",
                "env.Command('out/link', [], 'ln -s ../SConstruct $TARGET')",
                "env.Command(Dir('out/dir'), [], 'mkdir -p $TARGET')",
                "env.Command('out/broken', [], 'echo > $TARGET; false')");
        assertThat(program.run(command(FETCH, PUSH, "-k")).exiting(2).out()).contains(" 0 pushed");
        assertThat(outputs()).contains("no", "always", "loud", "log", "link", "broken");
    }

    @Test
    void sconsOwnCacheOptionsAndDryRunsAreHonoured() throws IOException {
        throughProxy();
        script(PAIR);
        program.run(command()).ok();
        clean();
        scons("--cache-disable");
        assertThat(proxy.requests).isEmpty();
        clean();
        scons("-n");
        scons("--cache-readonly");
        assertThat(proxy.paths("PUT", "")).isEmpty();

        assertThat(scons("--cache-force").out()).contains("is up to date", "1 pushed");
        clean();
        assertThat(scons("-n").out()).contains("Retrieved `out/a'");
        assertThat(outputs()).isEmpty();
        assertThat(scons("--cache-readonly", "--cache-show").out()).contains("echo a > out/a", "1 fetched");
        assertThat(outputs()).hasSize(2);
    }

    @Test
    void aRemoteHitFillsALocalCacheDirWhichIsThenAskedFirst() throws IOException {
        pushPair();
        script("env.CacheDir('local')", PAIR);
        assertThat(scons("out").out()).contains("1 fetched");
        clean();
        proxy.requests.clear();
        assertThat(scons("out").out()).contains("Retrieved `out/a' from cache");
        assertThat(proxy.requests).isEmpty();
    }

    @Test
    void aScriptSetsTheOptionsAndTheCommandLineBeatsIt() throws IOException {
        throughProxy();
        script(
                "env.Tool('cacheledger_scons', url='" + cacheUrl() + "', push_enabled=True, connections=2)",
                "SetOption('remote_cache_fetch_enabled', True)",
                PAIR);
        Ran ran = program.with("CACHELEDGER_WRITER", "ci")
                .with("CACHELEDGER_RUN", "run-7")
                .run("scons");
        assertThat(ran.ok().out()).contains("1 pushed");
        clean();
        assertThat(program.run(command()).ok().out()).contains("1 fetched");

        assertThat(proxy.paths("GET", "/ac/")).hasSize(1);
        String id = http.get(api + "/entries").at("/entries/0/id");
        JsonNode claim = http.get(api + "/entry?id=" + id).json().get("winner");
        assertThat(claim.get("writer").asText()).isEqualTo("ci");
        assertThat(claim.get("run").asText()).isEqualTo("run-7");
    }

    @Test
    void badOptionsAreExplained() throws IOException {
        script(PAIR);
        assertThat(program.run("scons", FETCH).exiting(2).err()).contains("add --remote-cache-url");
        assertThat(program.run(command(FETCH, "--remote-cache-connections=0"))
                        .exiting(2)
                        .err())
                .contains("from 1 to 256");
        url = "ci:hunter2@" + proxy.address();
        assertThat(program.run(command(FETCH)).exiting(2).all())
                .contains("must look like")
                .doesNotContain("hunter2");
    }

    @Test
    void withTheServerDownTheBuildSucceedsWithOneWarning() throws IOException {
        url = "http://ci:hunter2@" + proxy.address() + "/bazel/" + ns;
        proxy.close();
        script("for n in range(30): env.Command(f'out/{n}', [], 'echo > $TARGET')");
        Ran ran = program.run(command(FETCH, PUSH, "-j2")).ok();
        assertThat(ran.err()).hasLineCount(1).startsWith("scons: warning:").contains("unavailable");
        assertThat(ran.all()).doesNotContain("hunter2");
        assertThat(outputs()).hasSize(30);
    }

    @Test
    void aTokenThatMayNotWriteStillFetches() throws IOException {
        pushPair();
        script("env.Command('out/0', [], 'echo > $TARGET')", "env.Command('out/1', [], 'echo > $TARGET')", PAIR);
        proxy.refusals.put("PUT", 403);
        proxy.requests.clear();
        Ran ran = program.with("CACHELEDGER_TOKEN", "hunter2")
                .run(command(FETCH, PUSH))
                .ok();
        assertThat(ran.out()).contains("1 fetched, 2 missed, 0 pushed");
        assertThat(ran.err()).hasLineCount(1).contains("403").doesNotContain("hunter2");
        assertThat(proxy.requests).extracting(SconsProxy.Request::authorization).containsOnly("Bearer hunter2");
    }

    @Test
    void pushesDoNotHoldUpCommandsAndFinishBeforeExit() throws IOException {
        throughProxy();
        script("for n in range(5): env.Command(f'out/{n}', [], f'echo {n} > $TARGET')");
        proxy.hold();
        try (Program.Running running = program.start(command(PUSH))) {
            until(() -> outputs().size() == 5 && proxy.requests.size() == 5);
            assertThat(running.process().isAlive()).isTrue();
            proxy.release();
            running.await().ok();
        }
        clean();
        assertThat(scons().out()).contains("5 fetched");
    }

    @Test
    void aTargetEditedBeforeItsPushIsNotStored() throws IOException {
        throughProxy();
        script(PAIR, "NoCache(env.Command('out/c', 'out/b', 'echo x > out/b; echo > $TARGET'))");
        proxy.hold();
        try (Program.Running running = program.start(command(PUSH))) {
            until(() -> outputs().contains("c"));
            proxy.release();
            assertThat(running.await().ok().err()).contains("changed after it was built");
        }
        assertThat(proxy.paths("PUT", "/ac/")).isEmpty();
    }

    @Test
    void twentyFetchesAreInFlightWhileOnlyTwoCommandsEverRun() throws IOException {
        throughProxy();
        script(
                "slow = 'echo start >> log; until [ -e go ]; do sleep 0.01; done; echo end >> log; echo > $TARGET'",
                "for n in range(8): env.Alias('misses', env.Command(f'slow/{n}', [], slow))",
                "for n in range(30): env.Command(f'out/{n}', [], f'echo {n} > $TARGET')");
        scons("-j2", "out");
        clean();
        proxy.requests.clear();
        Path log = Scratch.write(project.resolve("log"), "");

        proxy.hold();
        try (Program.Running running = program.start(command(FETCH, "-j2", "misses", "out"))) {
            until(() -> proxy.requests.size() >= 20);
            assertThat(proxy.requests).hasSize(20);
            proxy.release();
            // Both slots stay taken, and six more commands are due, while every hit arrives.
            until(() -> outputs().stream().filter(name -> name.matches("\\d+")).count() == 30
                    && Files.readAllLines(log).size() >= 2);
            Scratch.write(project.resolve("go"), "");
            assertThat(running.await().ok().out()).contains("30 fetched, 8 missed");
        }
        int now = 0;
        int most = 0;
        for (String line : Files.readAllLines(log)) {
            now += line.equals("start") ? 1 : -1;
            most = Math.max(most, now);
        }
        assertThat(most).isEqualTo(2);
    }

    @Test
    void noCommandStartsAfterOneHasFailedAndTheNextBuildRunsThemAll() throws IOException {
        script("for n in range(12): env.Command(f'out/{n}', [], 'echo >> log; test -e fixed && echo > $TARGET')");
        Ran ran = program.run(command(FETCH, "-j2")).exiting(2);
        assertThat(Files.readAllLines(project.resolve("log"))).hasSizeBetween(1, 2);
        assertThat(ran.err().lines()).allMatch(line -> line.endsWith("Error 1"));

        Scratch.write(project.resolve("fixed"), "");
        scons("-j2");
        assertThat(outputs()).hasSize(12);
    }

    /** Stores one task of two targets through the proxy, cleans, and gives its record's path. */
    private String pushPair() throws IOException {
        throughProxy();
        script(PAIR);
        scons();
        clean();
        assertThat(proxy.paths("PUT", "/ac/")).hasSize(1);
        return proxy.paths("PUT", "/ac/").get(0);
    }

    private JsonNode recordAt(String path) {
        return http.with("Accept", "application/json").get(path).json();
    }

    private void throughProxy() {
        url = "http://" + proxy.address() + "/bazel/" + ns;
    }

    /** With LIST set, each command first prints what is in {@code out}. That is no part of its key. */
    private void script(String... lines) throws IOException {
        Scratch.write(project.resolve("SConstruct"), """
                import os
                DefaultEnvironment(tools=[])
                env = Environment(tools=['cacheledger_scons'], toolpath=[r'%s'])
                if 'LIST' in os.environ:
                    env['PRINT_CMD_LINE_FUNC'] = lambda *_: print('found', os.listdir('out'))
                %s
                """.formatted(TOOLPATH, String.join("\n", lines)));
    }

    private String[] command(String... arguments) {
        return Program.join(List.of("scons", "--remote-cache-url=" + requireNonNullElse(url, cacheUrl())), arguments);
    }

    /** A build that fetches and pushes, and must succeed without a warning. */
    private Ran scons(String... arguments) {
        Ran ran = program.run(command(Program.join(List.of(FETCH, PUSH), arguments)))
                .ok();
        assertThat(ran.err()).isEmpty();
        return ran;
    }

    private List<String> outputs() {
        String[] names = project.resolve("out").toFile().list();
        return names == null ? List.of() : List.of(names);
    }

    private String mode(String file) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(project.resolve(file)));
    }

    private static void until(Callable<Boolean> condition) {
        await().atMost(Duration.ofSeconds(25)).until(condition);
    }

    @Override
    String tool() {
        return "bazel";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("a.c"), "int main(void) { return 0; }\n");
        script(
                "for tool in ('gcc', 'gnulink'): env.Tool(tool)",
                "checks = Configure(env); assert checks.CheckHeader('stdio.h'); checks.Finish()",
                "env.Program('out/app', env.Object('out/a.o', 'a.c'))");
    }

    @Override
    Ran run() {
        return program.with("CACHELEDGER_TOKEN", requireNonNullElse(token, "")).run(command(FETCH, PUSH, "-j2"));
    }

    @Override
    boolean reportsHit(Ran ran) {
        String out = ran.out();
        assertThat(ran.err()).isEmpty();
        Program.in(project).run(output().toString()).ok();
        assertThat(out).containsAnyOf("2 fetched, 0 missed, 0 pushed", "0 fetched, 2 missed, 2 pushed");
        return !out.contains("gcc -o");
    }

    @Override
    void clean() {
        Stream.of("out", ".sconsign.dblite").map(project::resolve).forEach(Scratch::delete);
    }

    @Override
    Path output() {
        return project.resolve("out/app");
    }
}
