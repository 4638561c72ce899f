package dev.cacheledger.cli.run;

import dev.cacheledger.cli.common.Terminal;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;

/** What a command printed: a file for each stream, and the order between them. */
record CommandOutput(Path stdout, Path stderr, Interleaving order) {
    void replay(Terminal terminal) throws IOException {
        order.replay(stdout, stderr, terminal.out(), terminal.err());
    }

    /** Whether stderr ends in the middle of a line. */
    boolean leavesLineOpen() throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(stderr.toFile(), "r")) {
            file.seek(Math.max(0, file.length() - 1));
            int last = file.read();
            return last >= 0 && last != '\n';
        }
    }
}
