package dev.cacheledger.cli.run;

import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The command and every process that comes from it. They stay in the caller's process group, so job control and
 * {@code /dev/tty} work as usual. On Linux this process adopts their orphans, so that none gets out of sight.
 */
final class ProcessTree implements AutoCloseable {
    private final Libc libc;
    /** Children that are not the command's, such as the shell's for {@code <(...)}. */
    private final Set<ProcessHandle> unrelated = new HashSet<>();

    private final Set<ProcessHandle> signalled = new HashSet<>();
    private int lastSignal;
    /** An idle member of the process group. It dies of a signal that is sent to the whole group, as Ctrl-C is. */
    private @Nullable Process witness;

    /** Opened before the command starts. */
    ProcessTree(Libc libc) {
        this.libc = libc;
        ProcessHandle.current().descendants().forEach(unrelated::add);
        startWitness();
        adoptOrphans(true);
    }

    /** Returns the exit code as a shell gives it. Orphans that end meanwhile are reaped. */
    int waitFor(int pid) throws IOException {
        int[] status = new int[1];
        for (int ended = 0; ended != pid; ) {
            ended = libc.waitpid(-1, status, 0);
            if (ended < 0 && !Libc.wasInterrupted()) {
                throw Libc.failure(libc);
            }
        }
        int signal = status[0] & 0x7f;
        return signal == 0 ? (status[0] >> 8) & 0xff : 128 + signal;
    }

    /** Sends a signal that this process got to all that did not get it too: many tools take a second Ctrl-C as a kill. */
    synchronized void signal(int number) {
        boolean groupGotIt = groupWasSignalled();
        lastSignal = number;
        for (ProcessHandle member : members()) {
            signalled.add(member);
            if (!groupGotIt || libc.getpgid((int) member.pid()) != libc.getpgid(0)) {
                libc.kill((int) member.pid(), number);
            }
        }
        if (groupGotIt) {
            startWitness();
        }
    }

    /** Whether a signal came, even if this process has yet to handle it. */
    synchronized boolean wasSignalled() {
        return lastSignal != 0 || groupWasSignalled();
    }

    /** What still runs after {@link #waitFor}. An orphan that started just too late for a signal gets it now. */
    synchronized List<ProcessHandle> survivors() {
        List<ProcessHandle> alive = roots().filter(root -> libc.waitpid((int) root.pid(), null, Libc.WNOHANG) == 0)
                .toList();
        if (lastSignal != 0) {
            alive.stream().filter(signalled::add).forEach(root -> libc.kill((int) root.pid(), lastSignal));
        }
        // A process that was just reaped may have left an orphan that the list does not have.
        return alive.isEmpty() ? roots().toList() : alive;
    }

    @Override
    public synchronized void close() {
        adoptOrphans(false);
        if (witness != null) {
            witness.destroyForcibly();
        }
    }

    private Stream<ProcessHandle> roots() {
        return ProcessHandle.current().children().filter(child -> !unrelated.contains(child));
    }

    private List<ProcessHandle> members() {
        return roots().flatMap(root -> Stream.concat(Stream.of(root), root.descendants()))
                .toList();
    }

    private void adoptOrphans(boolean adopt) {
        if (Platform.isLinux()) {
            libc.prctl(Libc.PR_SET_CHILD_SUBREAPER, new NativeLong(adopt ? 1 : 0));
        }
    }

    private void startWitness() {
        try {
            witness = new ProcessBuilder("/bin/cat").start();
            unrelated.add(witness.toHandle());
        } catch (IOException e) {
            witness = null;
        }
    }

    /** A witness with a fatal signal pending cannot echo a byte. */
    private boolean groupWasSignalled() {
        if (witness == null) {
            return false;
        }
        try {
            witness.getOutputStream().write(0);
            witness.getOutputStream().flush();
            return witness.getInputStream().read() < 0;
        } catch (IOException dead) {
            return true;
        }
    }
}
