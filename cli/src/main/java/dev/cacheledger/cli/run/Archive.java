package dev.cacheledger.cli.run;

import java.io.IOException;
import java.nio.file.Path;

/**
 * The format of a stored run: a {@link Version}'s first line, then one gzip stream. Numbers are big-endian. A text is a 4-byte length
 * and UTF-8, and a content an 8-byte length and bytes. It holds no time or owner, so equal results are equal values.
 *
 * <pre>
 * the number of facts (4), then each one's name and value as texts
 * stdout and stderr, as contents
 * from version 2: the number of turns (4), then each one's length (4), as in {@link Interleaving}
 * one node for each declared output, in order
 *
 * node: 'f', mode (2), content
 *     | 'l', target as text
 *     | 'h', the index (4) of an earlier 'f' node, of which this is a hard link; from version 2
 *     | 'd', mode (2), the number of children (4), then each one's name as text and its node
 * </pre>
 *
 * <p>There are no paths in it, only names within a folder that was just made. So it cannot point outside an output.
 */
final class Archive {
    /** A run is written in the first version that can hold it, so that older clients read as many as they can. */
    enum Version {
        V1("cacheledger-run/1\n"),
        /** Also vouches that links which lead out of the outputs passed {@link OutputLinks#checkToStore}. */
        V2("cacheledger-run/2\n");

        final String magic;

        Version(String magic) {
            this.magic = magic;
        }
    }

    static final int FILE = 'f';
    static final int LINK = 'l';
    static final int HARD_LINK = 'h';
    static final int FOLDER = 'd';

    static final int MAX_FILES = 1_000_000;
    static final int MAX_FACTS = 4 * MAX_FILES;
    static final int MAX_DEPTH = 256;
    static final int MAX_TEXT_BYTES = 16 * 1024;
    static final int BUFFER_BYTES = 64 * 1024;

    /** A value that is not a run in this format, or one that a hit must not replay. */
    static final class Damaged extends IOException {
        private static final long serialVersionUID = 1;

        Damaged(String problem) {
            super(problem);
        }
    }

    private Archive() {}

    /** The JDK drops a doubled or trailing slash from the text of a link that it makes. */
    static boolean canRestoreLink(String text) {
        return !text.isEmpty() && Path.of(text).toString().equals(text);
    }
}
