package dev.cacheledger.cli.run;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.IOUtils;

/** The order in which a command's stdout and stderr arrived: the lengths of their turns, of which stdout has the first. */
final class Interleaving {
    static final int STDOUT = 0;
    static final int STDERR = 1;
    static final int MAX_TURNS = 1_000_000;

    private final List<Integer> turns;

    Interleaving(List<Integer> turns) {
        this.turns = new ArrayList<>(turns);
    }

    synchronized void add(int stream, int length) throws IOException {
        while (turns.isEmpty() || (turns.size() - 1) % 2 != stream) {
            turns.add(0);
        }
        if (turns.size() > MAX_TURNS) {
            throw new IOException("stdout and stderr took more than the limit of " + MAX_TURNS + " turns");
        }
        int last = turns.size() - 1;
        turns.set(last, turns.get(last) + length);
    }

    /** Empty if all of stdout came before all of stderr. */
    synchronized List<Integer> turns() {
        return turns.size() <= 2 ? List.of() : List.copyOf(turns);
    }

    /** Prints both files whole. What the turns do not cover comes last. */
    void replay(Path stdout, Path stderr, PrintStream out, PrintStream err) throws IOException {
        try (InputStream first = Files.newInputStream(stdout);
                InputStream second = Files.newInputStream(stderr)) {
            byte[] buffer = new byte[Archive.BUFFER_BYTES];
            List<Integer> lengths = turns();
            for (int i = 0; i < lengths.size(); i++) {
                boolean isStdout = i % 2 == STDOUT;
                copy(isStdout ? first : second, isStdout ? out : err, lengths.get(i), buffer);
            }
            copy(first, out, Long.MAX_VALUE, buffer);
            copy(second, err, Long.MAX_VALUE, buffer);
        }
    }

    private static void copy(InputStream from, PrintStream to, long most, byte[] buffer) throws IOException {
        IOUtils.copyLarge(from, to, 0, most, buffer);
        to.flush();
    }
}
