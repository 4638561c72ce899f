package dev.cacheledger.blob;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * When blobs were last used, across restarts: a line of {@code MILLIS PATH} for each use, later lines winning. It is
 * only advice, so it is never synced, and a line that a crash tore is passed over.
 */
final class UsageJournal {
    private static final int SLACK_LINES = 10_000;

    private final Path file;
    private Map<BlobKey, Long> unsaved = new LinkedHashMap<>();
    private long lines;

    UsageJournal(Path file) {
        this.file = file;
    }

    /** The last use of each blob, in the order of those uses. */
    Map<BlobKey, Long> read() throws IOException {
        Map<BlobKey, Long> times = new LinkedHashMap<>();
        if (Files.exists(file)) {
            try (Stream<String> all = Files.lines(file, ISO_8859_1)) {
                all.filter(line -> line.matches("[0-9]{1,18} .+")).forEach(line -> {
                    int space = line.indexOf(' ');
                    BlobKey.fromPath(line.substring(space + 1))
                            .ifPresent(key -> putLast(times, key, Long.parseLong(line, 0, space, 10)));
                    lines++;
                });
            }
        }
        return times;
    }

    synchronized void note(BlobKey key, long time) {
        putLast(unsaved, key, time);
    }

    /** Appends what was noted, or writes the journal anew once it is mostly superseded lines. For one thread. */
    void save(LruIndex lru) throws IOException {
        Map<BlobKey, Long> batch;
        synchronized (this) {
            batch = unsaved;
            unsaved = new LinkedHashMap<>();
        }
        if (lines > 2L * (lru.count(false) + lru.count(true)) + SLACK_LINES) {
            Path draft = file.resolveSibling(file.getFileName() + ".new");
            lines = write(draft, lru.snapshot());
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } else if (!batch.isEmpty()) {
            lines += write(file, batch, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        }
    }

    private static void putLast(Map<BlobKey, Long> times, BlobKey key, long time) {
        times.remove(key);
        times.put(key, time);
    }

    private static int write(Path to, Map<BlobKey, Long> times, OpenOption... options) throws IOException {
        try (BufferedWriter out = Files.newBufferedWriter(to, US_ASCII, options)) {
            for (Map.Entry<BlobKey, Long> use : times.entrySet()) {
                out.write("\n" + use.getValue() + " " + use.getKey().path());
            }
        }
        return times.size();
    }
}
