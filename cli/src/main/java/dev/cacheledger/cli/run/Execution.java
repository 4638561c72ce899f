package dev.cacheledger.cli.run;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.cli.Children;
import dev.cacheledger.cli.Terminal;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A command that has run.
 *
 * @param signalled whether it was asked to stop, in which case even a success may be only part of the work
 */
record Execution(int code, boolean signalled, Capture stdout, Capture stderr) {
    /** The codes that a shell gives. */
    private static final int NOT_FOUND = 127;

    private static final int CANNOT_RUN = 126;

    static Execution of(Step step, Workspace workspace, boolean holdStdout) throws IOException, InterruptedException {
        Terminal terminal = step.terminal();
        Capture stdout = new Capture(workspace.file("stdout"), terminal.out(), holdStdout);
        Capture stderr = new Capture(workspace.file("stderr"), terminal.err(), false);
        int code;
        boolean signalled;
        try (Signals signals = Signals.catchAll()) {
            code = await(step, signals, stdout, stderr);
            signalled = signals.anyReceived();
        }
        stdout.finish();
        stderr.finish();
        return new Execution(code, signalled, stdout, stderr);
    }

    /** Why a success cannot be stored, or null. */
    @Nullable
    String flaw() {
        return signalled
                ? "the command was sent a signal"
                : stdout.problem() != null ? stdout.problem() : stderr.problem();
    }

    private static int await(Step step, Signals signals, Capture stdout, Capture stderr) throws InterruptedException {
        Process child;
        try {
            child = Children.of(step.terminal(), step.command())
                    .redirectInput(step.stdin().toFile())
                    .start();
        } catch (IOException e) {
            String reason = String.valueOf(requireNonNullElse(e.getCause(), e).getMessage());
            boolean missing = Pattern.compile("error(=|: )2\\b").matcher(reason).find();
            step.terminal()
                    .warn("cannot run " + Text.quote(step.command().get(0)) + ": " + (missing ? "not found" : reason));
            return missing ? NOT_FOUND : CANNOT_RUN;
        }
        signals.passTo(child);
        stdout.start(child.getInputStream());
        stderr.start(child.getErrorStream());
        try {
            return child.waitFor();
        } catch (InterruptedException e) {
            child.destroy();
            throw e;
        }
    }
}
