package dev.cacheledger.cli.run;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.cli.common.RawText;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads input files: each one's path from the working folder, its content, whether it is executable, and a link's text. */
final class Inputs {
    static final String EMPTY_FOLDER = "empty folder";
    /** A pipe, a socket or a device, whose content cannot be known without using it up. */
    static final String SPECIAL_FILE = "special file";

    private final Outputs outputs;
    private final Exclusions exclusions;
    private final Path folder;
    private final Map<String, String> files = new HashMap<>();

    Inputs(Outputs outputs, Exclusions exclusions) {
        this.outputs = outputs;
        this.exclusions = exclusions;
        this.folder = outputs.folder();
    }

    /** An input that matches nothing is refused, because a typo would give hits for ever. */
    Map<String, String> read(List<String> inputs) throws IOException {
        for (String input : inputs) {
            boolean exists = !input.isEmpty() && Files.exists(folder.resolve(input), LinkOption.NOFOLLOW_LINKS);
            if (exists) {
                add(input, null);
            }
            // A stray file named *.c must not hide the files that the glob means.
            Glob glob = exists && !input.contains("*") && !input.contains("?") ? null : Glob.parse(input);
            int matches = glob != null && Files.isDirectory(folder.resolve(glob.base())) ? add(glob.base(), glob) : 0;
            if (!exists && matches == 0) {
                String problem = glob == null ? " does not exist" : " matches no file, outputs and exclusions aside";
                throw new BadInput("--input", Text.quote(input) + problem);
            }
        }
        return files;
    }

    /** Like {@link #read}, for paths that git reports, which are no globs and may be gone. */
    Map<String, String> readChanged(Collection<Path> paths) throws IOException {
        for (Path path : paths) {
            String name = folder.relativize(path).toString();
            if (Files.isSymbolicLink(path)) {
                files.put(name, link(path));
            } else if (Files.exists(path)) {
                add(name, null);
            } else {
                files.put(name, "deleted");
            }
        }
        return files;
    }

    static String hash(Path file) throws IOException {
        return Digest.Algorithm.SHA256.of(file).toString();
    }

    static boolean isEmptyFolder(Path path) throws IOException {
        try (Stream<Path> children = Files.list(path)) {
            return children.allMatch(child -> Workspace.holds(child.getFileName()));
        }
    }

    static boolean isNullDevice(Path path) {
        try {
            return Files.isSameFile(path, Path.of("/dev/null"));
        } catch (IOException missing) {
            return false;
        }
    }

    /** Whether a path has {@code ..} after a link, so that normalizing it would name another file. */
    static boolean climbsOutOfLink(Path path) {
        return Stream.iterate(path, above -> above.getParent() != null, Path::getParent)
                .anyMatch(above -> above.endsWith("..")
                        && Files.isSymbolicLink(
                                requireNonNull(above.getParent()).normalize()));
    }

    private static String link(Path path) throws IOException {
        Path text = Files.readSymbolicLink(path);
        return RawText.isLossy(text.toString())
                ? "link, escaped, " + path.resolveSibling(text).toUri().getRawPath()
                : "link " + text;
    }

    /** Returns how many files it found. Links are followed, since the command follows them. */
    private int add(String declared, @Nullable Glob glob) throws IOException {
        Path start = folder.resolve(declared);
        Path normal = start.normalize();
        // The way to a file like /etc/os-release depends on where the checkout is.
        Path label = Path.of(declared).isAbsolute() && !normal.startsWith(folder) ? normal : folder.relativize(normal);
        Walk walk = climbsOutOfLink(start)
                ? new Walk(start, Path.of(declared), glob, false)
                : new Walk(start, label, glob, !outputs.contain(normal));
        Files.walkFileTree(start, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, walk);
        return walk.found;
    }

    private final class Walk extends SimpleFileVisitor<Path> {
        private final Path start;
        private final Path label;
        private final @Nullable Glob glob;
        private final boolean skipsOutputs;
        private int found;

        Walk(Path start, Path label, @Nullable Glob glob, boolean skipsOutputs) {
            this.start = start;
            this.label = label;
            this.glob = glob;
            this.skipsOutputs = skipsOutputs;
        }

        @Override
        public FileVisitResult preVisitDirectory(Path path, BasicFileAttributes attributes) throws IOException {
            if (!mayHoldInputs(path)) {
                return FileVisitResult.SKIP_SUBTREE;
            } else if (!isWanted(path) || (glob != null && path.equals(start))) {
                return FileVisitResult.CONTINUE;
            } else if (Files.isSymbolicLink(path)) {
                put(path, "folder");
            } else if (isEmptyFolder(path) && !outputs.lieBelow(path.normalize())) {
                put(path, EMPTY_FOLDER);
            }
            return FileVisitResult.CONTINUE;
        }

        @Override
        public FileVisitResult visitFile(Path path, BasicFileAttributes attributes) throws IOException {
            if (!isWanted(path)) {
                return FileVisitResult.CONTINUE;
            } else if (attributes.isRegularFile()) {
                boolean runs = Files.getPosixFilePermissions(path).contains(PosixFilePermission.OWNER_EXECUTE);
                put(path, hash(path) + (runs ? " executable" : ""));
            } else if (attributes.isSymbolicLink()) {
                putAsIs(path, link(path));
            } else if (path.equals(start)) {
                throw new BadInput("--input", Text.quote(label.toString()) + " is neither a file nor a folder");
            } else if (isNullDevice(path)) {
                put(path, "null device");
            } else {
                putAsIs(path, SPECIAL_FILE);
            }
            return FileVisitResult.CONTINUE;
        }

        @Override
        public FileVisitResult visitFileFailed(Path path, IOException failure) throws IOException {
            if (!(failure instanceof FileSystemLoopException) && mayHoldInputs(path)) {
                throw failure;
            } else if (isWanted(path)) {
                put(path, "loop " + folder.relativize(path.toRealPath()));
            }
            return FileVisitResult.CONTINUE;
        }

        private boolean mayHoldInputs(Path path) {
            Path relative = start.relativize(path);
            return path.equals(start)
                    || (!isSkipped(path)
                            && (glob == null || relative.getNameCount() < glob.depth() || glob.covers(relative)));
        }

        private boolean isWanted(Path path) {
            return !isSkipped(path) && (glob == null || glob.covers(start.relativize(path)));
        }

        private boolean isSkipped(Path path) {
            return !path.equals(start)
                    && (path.endsWith(".git")
                            || Workspace.holds(path.getFileName())
                            || exclusions.cover(path.normalize())
                            || (skipsOutputs && outputs.contain(path.normalize())));
        }

        /** A command can tell a link from its target, as {@code cp -a} does, so both count. */
        private void put(Path path, String content) throws IOException {
            putAsIs(path, Files.isSymbolicLink(path) ? content + " by " + link(path) : content);
        }

        private void putAsIs(Path path, String content) {
            String name = label.resolve(start.relativize(path)).toString();
            // Names that are not UTF-8 can decode alike, and their URIs cannot.
            files.put(RawText.isLossy(name) ? path.toUri().getRawPath() : name, content);
            found++;
            if (files.size() > Archive.MAX_FILES) {
                throw new BadInput("--input", "there are more files than the limit of " + Archive.MAX_FILES);
            }
        }
    }
}
