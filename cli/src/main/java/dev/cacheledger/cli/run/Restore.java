package dev.cacheledger.cli.run;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.files.FileFailures;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.io.function.IORunnable;

/**
 * Puts a stored run's outputs in place, all or none. Each is unpacked beside its place first. Then they are swapped in
 * by renaming, and if one rename fails, those before it are taken back.
 */
final class Restore {
    /** @param place where {@code output} really is */
    private record Swap(Path output, Path place, Path staging) {
        Path fresh() {
            return staging.resolve("new");
        }

        Path old() {
            return staging.resolve("old");
        }
    }

    private final Workspace workspace;
    private final List<Swap> swaps = new ArrayList<>();
    private final Deque<IORunnable> undo = new ArrayDeque<>();

    private Restore(Workspace workspace) {
        this.workspace = workspace;
    }

    /**
     * Returns what the command printed.
     *
     * @param inputs the absolute paths of the files that are in the key
     */
    static CommandOutput from(Path archive, Outputs outputs, Set<Path> inputs, Workspace workspace) throws IOException {
        Restore restore = new Restore(workspace);
        try {
            List<Path> places = outputs.places();
            for (int i = 0; i < places.size(); i++) {
                restore.plan(outputs.folder(), outputs.paths().get(i), places.get(i));
            }
            ArchiveReader.Contents unpacked = ArchiveReader.unpack(
                    archive,
                    workspace.file("old-stdout"),
                    workspace.file("old-stderr"),
                    restore.swaps.stream().map(Swap::fresh).toList(),
                    restore.time(inputs));
            restore.checkStoredLinks(unpacked, new OutputLinks(outputs, inputs, restore::staged));
            for (Swap swap : restore.swaps) {
                checkPresentLinks(swap.place, swap.fresh());
            }
            workspace.undisturbed(restore::swapAll);
            return unpacked.printed();
        } finally {
            restore.swaps.forEach(swap -> workspace.discard(swap.staging));
        }
    }

    private void plan(Path folder, Path output, Path place) throws IOException {
        Path existing = Outputs.existingFolderAbove(place);
        if (!existing.startsWith(folder)
                || swaps.stream().anyMatch(swap -> swap.place.startsWith(place) || place.startsWith(swap.place))) {
            throw new FileSystemException(
                    output.toString(), null, "a link leads it out of the working folder, or into another output");
        }
        swaps.add(new Swap(output, place, workspace.folderIn(existing)));
    }

    /** One time for all outputs, so that make finds none out of date: the file system's now, or the newest input's. */
    private FileTime time(Set<Path> inputs) throws IOException {
        Instant latest = Instant.EPOCH;
        for (Path path : swaps.isEmpty() ? List.<Path>of() : concat(inputs, swaps.get(0).staging)) {
            Instant modified =
                    Files.exists(path) ? Files.getLastModifiedTime(path).toInstant() : latest;
            latest = modified.isAfter(latest) ? modified : latest;
        }
        // The JDK sets a link's time in whole microseconds.
        return FileTime.from(latest.plusNanos(999).truncatedTo(ChronoUnit.MICROS));
    }

    private static List<Path> concat(Set<Path> paths, Path more) {
        return Stream.concat(paths.stream(), Stream.of(more)).toList();
    }

    /** Where a path is while the outputs are unpacked and not yet swapped in. */
    private Path staged(Path path) {
        return swaps.stream()
                .filter(swap -> path.startsWith(swap.output))
                .map(swap -> swap.fresh().resolve(swap.output.relativize(path)))
                .findFirst()
                .orElse(path);
    }

    private void checkStoredLinks(ArchiveReader.Contents unpacked, OutputLinks links) throws IOException {
        try {
            for (Swap swap : swaps) {
                for (Path link : unpacked.links()) {
                    if (link.startsWith(swap.fresh())) {
                        Path declared = swap.output.resolve(swap.fresh().relativize(link));
                        links.checkToRestore(declared, unpacked.version() != Archive.Version.V1);
                    }
                }
            }
        } catch (IOException e) {
            // A later version's links were checked as it was stored, so it is this machine that differs.
            throw unpacked.version() == Archive.Version.V1 ? new Archive.Damaged(FileFailures.describe(e)) : e;
        }
    }

    /** Where a link stands in the place of a stored file or folder, only the command knows if it writes through it. */
    private static void checkPresentLinks(Path present, Path stored) throws IOException {
        if (Files.isSymbolicLink(present) && !Files.isSymbolicLink(stored)) {
            throw new FileSystemException(present.toString(), null, "the command may write through this link");
        } else if (Files.isDirectory(present, LinkOption.NOFOLLOW_LINKS)
                && Files.isDirectory(stored, LinkOption.NOFOLLOW_LINKS)) {
            try (DirectoryStream<Path> children = Files.newDirectoryStream(stored)) {
                for (Path child : children) {
                    checkPresentLinks(present.resolve(child.getFileName()), child);
                }
            }
        }
    }

    private void swapAll() throws IOException {
        try {
            for (Swap swap : swaps) {
                makeFolder(requireNonNull(swap.place.getParent()));
                if (Files.exists(swap.place, LinkOption.NOFOLLOW_LINKS)) {
                    move(swap.place, swap.old());
                }
                move(swap.fresh(), swap.place);
            }
        } catch (IOException failure) {
            takeBack();
            throw failure;
        }
    }

    private void takeBack() throws IOException {
        try {
            while (!undo.isEmpty()) {
                undo.pop().run();
            }
        } catch (IOException e) {
            swaps.forEach(swap -> workspace.keep(swap.staging));
            throw new IOException(FileFailures.describe(e) + "; earlier outputs are kept in .cacheledger-*/old", e);
        }
    }

    /** A link is no folder here: one that was dangling when the swap was planned may lead anywhere by now. */
    private void makeFolder(Path folder) throws IOException {
        if (!Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
            makeFolder(requireNonNull(folder.getParent()));
            Files.createDirectory(folder);
            undo.push(() -> Files.delete(folder));
        } else if (!folder.toRealPath().equals(folder)) {
            throw new FileAlreadyExistsException(folder.toString());
        }
    }

    private void move(Path from, Path to) throws IOException {
        rename(from, to);
        undo.push(() -> rename(to, from));
    }

    /** A folder can change its parent only while it is writable. */
    private static void rename(Path from, Path to) throws IOException {
        if (!Files.isDirectory(from, LinkOption.NOFOLLOW_LINKS) || Files.isWritable(from)) {
            Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
            return;
        }
        Set<PosixFilePermission> original = Files.getPosixFilePermissions(from);
        Set<PosixFilePermission> writable = new HashSet<>(original);
        writable.add(PosixFilePermission.OWNER_WRITE);
        Path now = Files.setPosixFilePermissions(from, writable);
        try {
            now = Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.setPosixFilePermissions(now, original);
        }
    }
}
