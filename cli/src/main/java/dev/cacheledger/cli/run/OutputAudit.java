package dev.cacheledger.cli.run;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Compares the outputs before and after a command, and refuses a result that a hit could not reproduce. */
final class OutputAudit {
    private static final int SET_GROUP_ID = 02000;
    private static final int SPECIAL_BITS = 07000;

    /** A file as it was at one time. Every write, rename or change of mode moves {@code changed}. */
    private record Stamp(Object inode, FileTime changed, int mode, int names) {
        static Stamp of(Path path) throws IOException {
            Map<String, Object> unix = Files.readAttributes(path, "unix:fileKey,ctime,mode,nlink", NOFOLLOW_LINKS);
            return new Stamp(
                    requireNonNull(unix.get("fileKey")),
                    (FileTime) requireNonNull(unix.get("ctime")),
                    (Integer) requireNonNull(unix.get("mode")),
                    (Integer) requireNonNull(unix.get("nlink")));
        }
    }

    private final Outputs outputs;
    private final Set<Path> inputs;
    private final Map<Path, Stamp> before = new HashMap<>();
    private final List<Path> placesBefore;
    private final FileTime start;

    /**
     * Called just before the command starts.
     *
     * @param inputs the absolute paths of the files that are in the key
     */
    OutputAudit(Outputs outputs, Set<Path> inputs, Workspace workspace) throws IOException {
        this.outputs = outputs;
        this.inputs = inputs;
        for (Path path : files()) {
            before.put(path, Stamp.of(path));
        }
        placesBefore = outputs.places();
        // Files are stamped by a coarser clock than the one that Java reads.
        start = Stamp.of(Files.createFile(workspace.file("start"))).changed;
    }

    /** Throws if the outputs cannot be stored. Returns whether they have hard links, or links that lead out of them. */
    boolean check() throws IOException {
        List<Path> places = outputs.places();
        for (int i = 0; i < places.size(); i++) {
            if (!places.get(i).equals(placesBefore.get(i))) {
                throw outputs.refusal(outputs.paths().get(i), "it lies below a link that the command made or changed");
            }
        }
        OutputLinks links = new OutputLinks(outputs, inputs, path -> path);
        Set<Object> sharedInodes = new HashSet<>();
        boolean linked = false;
        for (Path path : files()) {
            Stamp now = Stamp.of(path);
            checkIsNew(path, now);
            checkMode(path, now);
            if (Files.isSymbolicLink(path)) {
                linked |= links.checkToStore(path, start);
            } else if (now.names > 1 && Files.isRegularFile(path)) {
                linked |= !sharedInodes.add(now.inode);
            }
        }
        for (Path input : sharedInodes.isEmpty() ? Set.<Path>of() : inputs) {
            if (!outputs.contain(input)
                    && Files.exists(input)
                    && !outputs.contain(input.toRealPath())
                    && sharedInodes.contains(Stamp.of(input.toRealPath()).inode)) {
                throw outputs.refusal(input, "an output is a hard link to this input");
            }
        }
        return linked;
    }

    /** What the command did not touch may be left from another build, and would spread to every hit. */
    private void checkIsNew(Path path, Stamp now) throws IOException {
        if (!now.equals(before.get(path)) || inputs.contains(path)) {
            return;
        }
        if (!Files.isDirectory(path, NOFOLLOW_LINKS) || (!outputs.includes(path) && Inputs.isEmptyFolder(path))) {
            throw outputs.refusal(
                    path,
                    "it was there before and the command did not write it; remove it, or declare it as an --input");
        }
    }

    private void checkMode(Path path, Stamp now) throws IOException {
        int inherited = Files.isDirectory(path, NOFOLLOW_LINKS)
                ? Stamp.of(requireNonNull(path.getParent()).toRealPath()).mode & SET_GROUP_ID
                : 0;
        if ((now.mode & SPECIAL_BITS & ~inherited) != 0) {
            throw outputs.refusal(path, "it has a set-id or sticky bit");
        }
    }

    private List<Path> files() throws IOException {
        List<Path> files = new ArrayList<>();
        for (Path output : outputs.paths()) {
            try (Stream<Path> all = Files.exists(output, NOFOLLOW_LINKS) ? Files.walk(output) : Stream.empty()) {
                all.limit(Archive.MAX_FILES + 1).forEach(files::add);
            } catch (UncheckedIOException e) {
                throw requireNonNull(e.getCause());
            }
            if (files.size() > Archive.MAX_FILES) {
                throw new IOException("the outputs hold more than the limit of " + Archive.MAX_FILES + " files");
            }
        }
        return files;
    }
}
