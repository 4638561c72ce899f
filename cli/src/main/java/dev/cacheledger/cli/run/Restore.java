package dev.cacheledger.cli.run;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.files.FileFailures;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Puts a stored run's outputs in place, all or none. Each is unpacked beside its place first. Then they are swapped in
 * by renaming, and if one rename fails, those before it are taken back.
 */
final class Restore {
    private record Swap(Path place, Path staging) {
        Path fresh() {
            return staging.resolve("new");
        }

        Path old() {
            return staging.resolve("old");
        }
    }

    private final Workspace workspace;
    private final List<Swap> swaps = new ArrayList<>();
    private final Deque<Workspace.Whole> undo = new ArrayDeque<>();

    private Restore(Workspace workspace) {
        this.workspace = workspace;
    }

    /** Also leaves what the command printed in {@code stdout} and {@code stderr}. */
    static void from(Path archive, Outputs outputs, Path stdout, Path stderr, Workspace workspace) throws IOException {
        Restore restore = new Restore(workspace);
        try {
            for (String name : outputs.names()) {
                restore.plan(outputs.folder(), outputs.folder().resolve(name));
            }
            ArchiveReader.unpack(
                    archive,
                    stdout,
                    stderr,
                    restore.swaps.stream().map(Swap::fresh).toList());
            workspace.undisturbed(restore::swapAll);
        } finally {
            restore.swaps.forEach(swap -> workspace.discard(swap.staging));
        }
    }

    private void plan(Path folder, Path output) throws IOException {
        Path existing = requireNonNull(output.getParent());
        while (!Files.isDirectory(existing)) {
            existing = requireNonNull(existing.getParent());
        }
        Path real = existing.toRealPath();
        Path place = real.resolve(existing.relativize(output));
        if (!real.startsWith(folder)
                || swaps.stream().anyMatch(swap -> swap.place.startsWith(place) || place.startsWith(swap.place))) {
            throw new FileSystemException(
                    output.toString(), null, "a link leads it out of the working folder, or into another output");
        }
        swaps.add(new Swap(place, workspace.folderIn(real)));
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
        int mode = Archive.mode(Files.getPosixFilePermissions(from));
        Path now = Files.setPosixFilePermissions(from, Archive.permissions(mode | 0200));
        try {
            now = Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.setPosixFilePermissions(now, Archive.permissions(mode));
        }
    }
}
