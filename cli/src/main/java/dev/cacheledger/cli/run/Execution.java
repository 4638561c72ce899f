package dev.cacheledger.cli.run;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.cli.common.ChildProcesses;
import dev.cacheledger.cli.common.Launch;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One run of a step's command. */
final class Execution {
    /** The codes that a shell gives. */
    private static final int NOT_FOUND = 127;

    private static final int CANNOT_RUN = 126;

    /** How long to wait for what the command left running, such as a filter of its output. A daemon never ends. */
    private static final Duration LINGER = Duration.ofSeconds(3);

    private static final Duration POLL = Duration.ofMillis(10);

    final CommandOutput printed;
    final Capture stdout;

    private final Step step;
    private final Workspace workspace;
    private final Capture stderr;
    private boolean mayFallBack = true;
    private @Nullable String flaw;

    Execution(Step step, Workspace workspace, boolean holdStdout) throws IOException {
        this.step = step;
        this.workspace = workspace;
        Terminal terminal = step.terminal();
        Interleaving order = new Interleaving(List.of());
        printed = new CommandOutput(workspace.file("stdout"), workspace.file("stderr"), order);
        stdout = Capture.into(printed.stdout(), terminal.out(), order, Interleaving.STDOUT, holdStdout);
        stderr = Capture.into(printed.stderr(), terminal.err(), order, Interleaving.STDERR, false);
    }

    /**
     * Returns the exit code.
     *
     * @param awaitDaemons whether a process that outlives the command is a flaw even if it has closed its output
     */
    int run(boolean awaitDaemons) throws IOException, InterruptedException {
        try (Signals signals = Signals.catchAll()) {
            Libc libc = loadLibc();
            return libc == null ? runUnobserved(signals) : runObserved(libc, signals, awaitDaemons);
        } catch (Spawn.Failed e) {
            String reason = e.notFound ? "not found" : e.getMessage();
            step.terminal().warn("cannot run " + Text.quote(step.command().get(0)) + ": " + reason);
            return e.notFound ? NOT_FOUND : CANNOT_RUN;
        } finally {
            stdout.finish();
            stderr.finish();
        }
    }

    /** Whether a stale result may stand in for a failure. It may not if the command was asked to stop. */
    boolean mayFallBack() {
        return mayFallBack;
    }

    /** Why a success cannot be stored, or null. */
    @Nullable
    String flaw() {
        return flaw;
    }

    private @Nullable Libc loadLibc() {
        try {
            return Libc.load(workspace.file("native"));
        } catch (LinkageError e) {
            step.terminal()
                    .warn("cannot load native code (" + e.getMessage() + "), so the command gets no descriptor above 2"
                            + " and only text that is UTF-8; TMPDIR must allow running programs");
            return null;
        }
    }

    private int runObserved(Libc libc, Signals signals, boolean awaitDaemons) throws IOException, InterruptedException {
        try (ProcessTree tree = new ProcessTree(libc);
                InheritedDescriptors descriptors = new InheritedDescriptors(libc)) {
            int pid;
            try (Spawn spawn = new Spawn(libc)) {
                stdout.start(spawn.pipeFrom(1));
                stderr.start(spawn.pipeFrom(2));
                descriptors.watch(Launch.descriptors(), step.terminal().environment(), spawn);
                pid = spawn.start(step, Launch.descriptors());
            }
            signals.passTo(tree::signal);
            int code = tree.waitFor(pid);

            List<Capture> pipes = new ArrayList<>(List.of(stdout, stderr));
            pipes.addAll(descriptors.relays());
            boolean ended = linger(tree, pipes, tree.wasSignalled() || (awaitDaemons && code == 0));
            // A daemon that is allowed to live on also holds the descriptors that were only leaked.
            if ((awaitDaemons ? pipes : List.of(stdout, stderr)).stream().anyMatch(Capture::isOpen)) {
                flaw = "the command's output was cut short";
                step.terminal().warn(name(tree) + " still holds the command's output open; the rest is not shown");
            } else if (!ended && awaitDaemons) {
                flaw = name(tree) + " outlives the command; if it writes no output, add --allow-daemons";
            }
            descriptors.firstUsed().ifPresent(number -> {
                flaw = "the command may have used descriptor " + number + ", which a hit cannot replay";
            });
            pipes.stream().map(Capture::problem).filter(Objects::nonNull).forEach(problem -> flaw = problem);
            if (signals.anyReceived() || tree.wasSignalled()) {
                flaw = "the command was sent a signal";
                mayFallBack = false;
            }
            return code;
        }
    }

    /** Returns whether all that it waits for has ended. Time spent on a slow reader of the output does not count. */
    private static boolean linger(ProcessTree tree, List<Capture> pipes, boolean forProcesses)
            throws InterruptedException {
        long left = LINGER.toNanos();
        while (true) {
            long start = System.nanoTime();
            boolean running = forProcesses && !tree.survivors().isEmpty();
            if (!running && pipes.stream().noneMatch(Capture::isOpen)) {
                return true;
            } else if (left <= 0) {
                return false;
            }
            Thread.sleep(POLL.toMillis());
            if (pipes.stream().noneMatch(pipe -> pipe.isShowing() && pipe.problem() == null)) {
                left -= System.nanoTime() - start;
            }
        }
    }

    private static String name(ProcessTree tree) {
        return tree.survivors().stream()
                .findFirst()
                .map(process -> "process " + process.pid() + " ("
                        + process.info().command().orElse("unknown") + ")")
                .orElse("a process");
    }

    /** With the JDK alone, late output can be lost from a pipe. So the command writes straight to this process's. */
    private int runUnobserved(Signals signals) throws IOException, InterruptedException {
        flaw = "without native code, the command cannot be observed";
        mayFallBack = false;
        Process child;
        try {
            child = ChildProcesses.of(step.terminal(), step.command())
                    .inheritIO()
                    .redirectInput(step.stdin().toFile())
                    .start();
        } catch (IOException e) {
            String reason = String.valueOf(requireNonNullElse(e.getCause(), e).getMessage());
            throw new Spawn.Failed(
                    reason, Pattern.compile("error(=|: )2\\b").matcher(reason).find());
        }
        signals.passTo(unused -> {
            List<ProcessHandle> descendants = child.descendants().toList();
            child.destroy();
            descendants.forEach(ProcessHandle::destroy);
        });
        return child.waitFor();
    }
}
