package dev.cacheledger.acceptance.once;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.event.Selector;
import dev.cacheledger.memo.Memoizer;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Callers in processes of their own, which are killed, paused and signalled. */
class FleetIT extends NodeTest {
    private static final ConditionFactory SOON = Awaitility.await().atMost(Duration.ofMinutes(1));
    private static final String STEP =
            "echo \"by $WHO\"; until [ -e \"go-$WHO\" ]; do kill -0 $PPID || exit; sleep 0.05; done";

    private final Path folder = Scratch.folder("fleet");
    private final Program program = cli.in(folder).process();
    private final List<Program.Running> started = new ArrayList<>();

    @AfterEach
    void endAll() {
        started.forEach(Program.Running::close);
    }

    @Test
    void fiftyCallersInFiveProcessesComputeOnce() throws IOException {
        for (int i = 0; i < 5; i++) {
            started.add(program.start(
                    System.getProperty("java.home") + "/bin/java",
                    "-XX:TieredStopAtLevel=1",
                    "-XX:+UseSerialGC",
                    "-cp",
                    System.getProperty("java.class.path"),
                    MemoCallers.class.getName(),
                    node.url().toString(),
                    ns,
                    "p" + i));
        }
        Key key = Memoizer.of(client).function("f", "1", String.class).key(List.of());
        SOON.until(() ->
                client.history(key).filter(e -> e.outcome() == Outcome.HELD).count() >= 49);
        Files.createFile(folder.resolve("go"));
        List<String> lines =
                started.stream().flatMap(p -> p.await().ok().out().lines()).toList();
        assertThat(lines).hasSize(51).containsOnlyOnce("computing");
        assertThat(Set.copyOf(lines)).containsOnly("computing", read(key).replace("\"", ""));
    }

    @Test
    void aHolderKeepsItsLeaseByRenewingAndIsSucceededOnceKilled() throws IOException {
        Program.Running holder = hold("a");
        Files.createFile(folder.resolve("go-b"));
        Program.Running waiter = run("b", STEP);
        awaitWaiter();
        Instant pastTheTtl = Instant.now().plusSeconds(3);
        SOON.until(() -> Instant.now().isAfter(pastTheTtl));
        assertThat(waiter.outSoFar()).isEmpty();

        holder.signal("KILL");
        assertThat(waiter.await().ok().out()).isEqualTo("by b\n");
        assertThat(replayed()).isEqualTo("by b\n");
    }

    @Test
    void aPausedHolderThatWakesLateIsFenced() throws IOException {
        Program.Running holder = hold("a");
        holder.signal("STOP");
        Program.Running successor = hold("b");
        Files.createFile(folder.resolve("go-a"));
        holder.signal("CONT");
        assertThat(holder.await().ok().err()).contains("fenced");

        Files.createFile(folder.resolve("go-b"));
        successor.await().ok();
        assertThat(replayed()).isEqualTo("by b\n");
    }

    @Test
    void aWaiterReplaysWhatTheHolderStores() throws IOException {
        hold("a");
        Program.Running waiter = run("b", STEP);
        awaitWaiter();
        Files.createFile(folder.resolve("go-a"));
        assertThat(waiter.await().ok().out()).isEqualTo("by a\n");
    }

    @Test
    void aSignalReachesTheCommandAndItsResultIsNotCached() {
        Program.Running running = run("a", "trap 'echo stopping; exit 0' TERM; " + STEP);
        SOON.until(() -> running.outSoFar().contains("by a"));
        running.signal("TERM");
        assertThat(running.await().ok().all()).contains("stopping", "not cached");
        assertThat(client.list(Selector.ANY)).isEmpty();
    }

    @Test
    void aCommandEndedByASignalGivesAShellsExitCode() {
        Program.Running running = hold("a");
        running.signal("TERM");
        running.await().exiting(143);
        assertThat(folder.toFile().list()).as("temporary files").isEmpty();
    }

    /** That this returns also shows that output is live. */
    private Program.Running hold(String who) {
        Program.Running running = run(who, STEP);
        SOON.until(() -> running.outSoFar().contains("by " + who));
        return running;
    }

    private Program.Running run(String who, String script) {
        Program.Running running = program.with("WHO", who)
                .with("TMPDIR", folder.toString())
                .start(Program.CACHELEDGER, "run", "--as", who, "--lease-ttl", "2s", "--", "sh", "-c", script);
        started.add(running);
        return running;
    }

    private void awaitWaiter() {
        SOON.until(() -> Files.readString(started.get(1).err()).contains("waiting for a"));
    }

    private String replayed() {
        return cli.in(folder)
                .with("WHO", "b")
                .run("run", "--wait", "0s", "--json", "--", "sh", "-c", STEP)
                .ok()
                .all()
                .replaceFirst("\\{.*\"result\":\"hit\".*\n", "");
    }
}
