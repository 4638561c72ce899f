package dev.cacheledger.acceptance.once;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.event.Selector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a command inherits through the launcher: its environment, words, descriptors and signals. */
class RunProcessIT extends NodeTest {
    private final Path work = Scratch.folder("process");
    private final Program program = cli.in(work).process().with("CL", Program.CACHELEDGER);

    @Test
    void theEnvironmentReachesTheCommandByteForByte() {
        shell("""
                given() {
                  env A-B=1 'BASH_FUNC_f%%=() { :; }' "BAD=$(printf 'a\\377')" LC_ALL= CACHELEDGER_OUTER_LC_ALL=x \\
                    PWD=/no OLDPWD=/no SHLVL=x _=x IFS=x SHELLOPTS=noglob OPTIND=7 home=x java=x options=x script=x \\
                    classpath=x given=x "BIG=$(printf %100000s '')" "$@"
                }
                given env > direct
                given "$CL" run -- env > through
                cmp direct through
                """);
    }

    @Test
    void bytesThatAreNotUtf8AreInTheKey() {
        String out = shell("""
                step() { env "A-B=$(printf "$1")" "$CL" run --env A-B -- printenv A-B; }
                word() { "$CL" run -- printf %s "$(printf "$1")" @/etc/passwd '*'; }
                { step '\\376'; step '\\377'; word '\\376'; word '\\377'; } | LC_ALL=C tr '\\376\\377' 67
                """).out();
        assertThat(out).isEqualTo("6\n7\n6@/etc/passwd*7@/etc/passwd*");
        assertThat(client.list(Selector.ANY)).hasSize(4);
    }

    @Test
    void aStepThatUsesADescriptorWorksAndIsNotStored() {
        Ran ran = shell("""
                echo 'cat <&3' > reads; echo 'cat /dev/fd/3' > opens; echo 'echo w >&3' > writes; echo f > file; : > empty
                echo p | "$CL" run -q -- cat /dev/fd/3 3<&0
                echo p | "$CL" run -q -- sh reads 3<&0
                "$CL" run -q -- sh reads 3<empty
                "$CL" run -q -- sh opens 3<file
                "$CL" run -q -- sh writes 3>log; cat log
                "$CL" run -q -- sh writes 3>&1
                """);
        assertThat(ran.out()).isEqualTo("p\np\nf\nw\nw\n");
        assertThat(ran.err().lines()).hasSize(6).allMatch(line -> line.matches(".*not cached.*descriptor 3.*"));
        assertThat(client.list(Selector.ANY)).isEmpty();
    }

    @Test
    void descriptorsThatAreOnlyLeakedArePassedOnAndDoNotPreventAHit() {
        Ran ran = shell("""
                echo f > file
                step() { "$CL" run --input file -- sh -c 'for n in $(seq 3 40); do [ ! -e /dev/fd/$n ] || printf $n; done'; }
                echo p | step 3<&0 4>&1 5</dev/null 6>log 7<file 8<. 9>/dev/null
                step
                """);
        assertThat(ran).isEqualTo(new Ran(0, "34567893456789", "cacheledger: miss\ncacheledger: hit\n"));
    }

    @Test
    void anAllowedDaemonMayHoldALeakedDescriptor() {
        Ran ran = shell("""
                "$CL" run -q --allow-daemons -- sh -c 'sleep 100 >/dev/null 2>&1 & echo $!' 9>/dev/null >pid
                kill "$(cat pid)"
                """);
        assertThat(ran.err()).isEmpty();
        assertThat(client.list(Selector.ANY)).hasSize(1);
    }

    @Test
    @Tag("clients")
    void aStepUnderMakesJobserverSharesItAndIsStored() throws IOException {
        Scratch.write(work.resolve("Makefile"), "all:\n\t+@\"$$CL\" run -q -- make -s -f sub.mk\n");
        Scratch.write(
                work.resolve("sub.mk"), "all: a b\na b:\n\t@touch $@; until [ -e a -a -e b ]; do sleep 0.1; done\n");
        assertThat(shell("make -s -j2").all()).isEmpty();
        assertThat(client.list(Selector.ANY)).hasSize(1);
    }

    @Test
    void aHitKeepsTheOrderOfStdoutAndStderr() {
        String out = shell("""
                say='shown() { until grep -q $1 log; do sleep 0.01; done; }; echo 1; shown 1; echo 2 >&2; shown 2; echo 3'
                for i in miss hit; do "$CL" run --part p=x -- sh -c "$say" > log 2>&1; cat log; done
                """).out();
        assertThat(out).isEqualTo("cacheledger: miss\n1\n2\n3\ncacheledger: hit\n1\n2\n3\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"TERM", "HUP"})
    void aSignalReachesGrandchildrenAndOrphans(String signal) throws IOException {
        Scratch.write(work.resolve("waits"), "echo $$ > $1.new; mv $1.new $1; exec sleep 100");
        try (Program.Running running =
                program.start(Program.CACHELEDGER, "run", "sh", "-c", "(sh waits orphan &); sh waits child; :")) {
            await().until(() -> Files.exists(work.resolve("orphan")) && Files.exists(work.resolve("child")));
            running.signal(signal);
            assertThat(running.await().code()).isGreaterThan(128);
        }
        for (String name : new String[] {"orphan", "child"}) {
            assertThat(ProcessHandle.of(
                            Long.parseLong(Files.readString(work.resolve(name)).strip())))
                    .as(name)
                    .isEmpty();
        }
    }

    @Test
    @Tag("clients")
    void atATerminalTheCommandCanReadItAndGetsOneInterruptForOneCtrlC() throws IOException {
        Scratch.write(work.resolve("asks.py"), """
                import signal
                signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
                print("read", open("/dev/tty").readline())
                open("ready", "w")
                signal.sigwait([signal.SIGINT])
                print("again" if signal.sigtimedwait([signal.SIGINT], 1) else "once")
                """);
        Ran ran = shell("""
                { echo typed; until [ -e ready ]; do sleep 0.05; done; printf '\\003'; until [ -e done ]; do sleep 0.05; done; } |
                  { script -qec 'exec env --default-signal=INT "$CL" run -- /usr/bin/python3 asks.py' /dev/null || :; touch done; }
                """);
        assertThat(ran.out()).contains("read typed", "once", "not cached");
    }

    @Test
    void withoutNativeCodeTheCommandRunsAndIsNotStored() {
        Ran ran = program.with("CACHELEDGER_JAVA_OPTS", "-Djna.nounpack=true -Djna.noclasspath=true")
                .run(Program.CACHELEDGER, "run", "echo", "ran")
                .ok();
        assertThat(ran.out()).isEqualTo("ran\n");
        assertThat(ran.err()).contains("cannot load native code", "not cached");
        assertThat(client.list(Selector.ANY)).isEmpty();
    }

    private Ran shell(String script) {
        return program.run("sh", "-ec", script).ok();
    }
}
