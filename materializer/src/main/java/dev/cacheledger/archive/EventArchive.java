package dev.cacheledger.archive;

import dev.cacheledger.blob.Shelf;
import dev.cacheledger.model.Limits;
import dev.cacheledger.wire.ArchiveFiles;
import dev.cacheledger.wire.ArchivedEvent;
import dev.cacheledger.wire.Undecodable;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One log's archive. A file has a run of one partition's events, under the name
 * {@code LOG/PARTITION/FIRST-LAST-SINCE-UNTIL.avro}: their sequences, and their times in milliseconds. A crash can leave
 * files that overlap.
 */
public record EventArchive(Shelf shelf, String log, int partitions) {
    private static final Pattern NAME = Pattern.compile("(\\d{18})-(\\d{18})-(\\d{1,15})-(\\d{1,15})\\.avro");

    /** Several times what a file is filled to, and then the largest event. */
    private static final int MAX_FILE_BYTES = 4 * Limits.RECORD_BYTES;

    /** A file. Every event from {@code first} to {@code last} that took effect is in it. */
    public record Part(String name, long first, long last, Instant since, Instant until) {}

    /** In the order of their first sequences. */
    public List<Part> parts(int partition) throws IOException {
        return list(log + "/" + partition);
    }

    public List<ArchivedEvent> read(Part part) throws IOException {
        try (InputStream in = shelf.open(part.name)) {
            return ArchiveFiles.read(in.readNBytes(MAX_FILE_BYTES));
        } catch (Undecodable e) {
            throw new Damaged("the archive's file " + shelf.locate(part.name) + " " + e.getMessage());
        }
    }

    /** A file that cannot be read, however often that is tried. */
    public static final class Damaged extends IOException {
        private static final long serialVersionUID = 1;

        Damaged(String how) {
            super(how);
        }
    }

    void add(int partition, long first, long last, List<ArchivedEvent> events) throws IOException {
        add(log + "/" + partition, first, last, events);
    }

    /** Keeps a copy of purges until they have been carried out on the partition's earlier files. */
    void addPending(int partition, List<ArchivedEvent> purges) throws IOException {
        add(
                pendingFolder(partition),
                purges.get(0).sequence(),
                purges.get(purges.size() - 1).sequence(),
                purges);
    }

    List<Part> pending(int partition) throws IOException {
        return list(pendingFolder(partition));
    }

    void write(String name, List<ArchivedEvent> events) throws IOException {
        shelf.put(name, out -> ArchiveFiles.write(events, out));
    }

    private void add(String folder, long first, long last, List<ArchivedEvent> events) throws IOException {
        LongSummaryStatistics times =
                events.stream().mapToLong(event -> event.time().toEpochMilli()).summaryStatistics();
        write(
                String.format(
                        Locale.ROOT,
                        "%s/%018d-%018d-%d-%d.avro",
                        folder,
                        first,
                        last,
                        events.isEmpty() ? 0 : times.getMin(),
                        Math.max(0, times.getMax())),
                events);
    }

    private String pendingFolder(int partition) {
        return log + "/pending-purges/" + partition;
    }

    private List<Part> list(String folder) throws IOException {
        return shelf.list(folder).stream()
                .map(item -> NAME.matcher(item.name()))
                .filter(Matcher::matches)
                .map(name -> new Part(
                        folder + "/" + name.group(),
                        Long.parseLong(name.group(1)),
                        Long.parseLong(name.group(2)),
                        Instant.ofEpochMilli(Long.parseLong(name.group(3))),
                        Instant.ofEpochMilli(Long.parseLong(name.group(4)))))
                .toList();
    }
}
