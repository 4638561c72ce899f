package dev.cacheledger.node;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.blob.FolderShelf;
import dev.cacheledger.wire.Topics;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/**
 * The sizes of a data folder's files, apart from its blobs, of which there are too many to list often.
 *
 * @param passing snapshots that are being written, scratch tables, and Kafka's files that are about to go, such as release 0.1's changelogs
 */
record FolderSizes(long log, long state, long trail, long snapshots, long passing, long other) {

    /** Kafka makes its indexes long, and leaves them nearly empty, which takes no room. */
    private static final long INDEX_BYTES = 64 * 1024;

    private enum Kind {
        LOG,
        STATE,
        TRAIL,
        SNAPSHOTS,
        PASSING,
        OTHER
    }

    static FolderSizes of(DataFolder data, Topics topics) {
        Map<Kind, Long> sums = new EnumMap<>(Kind.class);
        for (File top : childrenOf(data.root().toFile())) {
            Path path = top.toPath();
            if (path.equals(data.kafka()) || path.equals(data.state())) {
                childrenOf(top).forEach(folder -> add(sums, kindOf(folder.getName(), topics), folder));
            } else if (!path.equals(data.blobs().toAbsolutePath().normalize()) && !path.equals(data.bucketCopies())) {
                add(
                        sums,
                        path.equals(data.snapshots())
                                ? Kind.SNAPSHOTS
                                : path.equals(data.scratch()) ? Kind.PASSING : Kind.OTHER,
                        top);
            }
        }
        ToLongFunction<Kind> sum = kind -> sums.getOrDefault(kind, 0L);
        return new FolderSizes(
                sum.applyAsLong(Kind.LOG),
                sum.applyAsLong(Kind.STATE),
                sum.applyAsLong(Kind.TRAIL),
                sum.applyAsLong(Kind.SNAPSHOTS),
                sum.applyAsLong(Kind.PASSING),
                sum.applyAsLong(Kind.OTHER));
    }

    private static Kind kindOf(String folder, Topics topics) {
        if (folder.endsWith("-delete") || folder.contains("-changelog-")) {
            return Kind.PASSING;
        } else if (folder.startsWith(topics.events() + "-")) {
            return Kind.LOG;
        } else if (folder.equals(topics.eventsGroup())) {
            return Kind.STATE;
        }
        return folder.startsWith(topics.access() + "-") || folder.equals(topics.accessGroup())
                ? Kind.TRAIL
                : Kind.OTHER;
    }

    /** A file that has just been deleted has no length, and a folder no children. */
    private static void add(Map<Kind, Long> sums, Kind kind, File file) {
        String name = file.getName();
        if (file.isDirectory()) {
            childrenOf(file).stream()
                    .filter(child -> !Files.isSymbolicLink(child.toPath()))
                    .forEach(child -> add(sums, kind, child));
        } else {
            boolean passing = name.endsWith(FolderShelf.DRAFT) || name.endsWith(".deleted");
            sums.merge(
                    passing ? Kind.PASSING : kind,
                    name.endsWith("index") ? Math.min(INDEX_BYTES, file.length()) : file.length(),
                    Long::sum);
        }
    }

    private static List<File> childrenOf(File folder) {
        return List.of(requireNonNullElse(folder.listFiles(), new File[0]));
    }
}
