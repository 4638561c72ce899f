package dev.cacheledger.cli.run;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.cli.common.Terminal;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.function.IORunnable;

/** A run's temporary files. They are removed at the end, even if a signal brings that about. */
final class Workspace implements AutoCloseable {

    private static final String PREFIX = ".cacheledger-";
    private static final Pattern NAME = Pattern.compile(Pattern.quote(PREFIX) + "\\d+");

    private final Path folder;
    private final Set<Path> temporary = new HashSet<>();
    private final Thread atExit = new Thread(this::clear);
    private boolean cleared;

    Workspace(Terminal terminal) throws IOException {
        String parent = requireNonNullElse(terminal.variable("TMPDIR"), System.getProperty("java.io.tmpdir"));
        folder = folderIn(terminal.folder().resolve(parent).toAbsolutePath());
        Runtime.getRuntime().addShutdownHook(atExit);
    }

    /** Whether a path is among some run's temporary files, which are nobody's input. */
    static boolean holds(Path path) {
        for (Path name : path) {
            if (NAME.matcher(name.toString()).matches()) {
                return true;
            }
        }
        return false;
    }

    Path file(String name) {
        return folder.resolve(name);
    }

    /** A new folder, for files that must be on the same file system as {@code parent}. */
    synchronized Path folderIn(Path parent) throws IOException {
        Path made = Files.createTempDirectory(parent, PREFIX);
        temporary.add(made);
        return made;
    }

    /** Exempts a temporary folder from cleanup, because it holds files of the user's. */
    synchronized void keep(Path made) {
        temporary.remove(made);
    }

    synchronized void discard(Path made) {
        if (temporary.remove(made)) {
            delete(made);
        }
    }

    /** Runs {@code work} to its end: the cleanup after a signal waits for it. */
    synchronized void undisturbed(IORunnable work) throws IOException {
        if (cleared) {
            throw new InterruptedIOException("the run is ending");
        }
        work.run();
    }

    @Override
    public void close() {
        clear();
        try {
            Runtime.getRuntime().removeShutdownHook(atExit);
        } catch (IllegalStateException exiting) {
            // The hook is running, and finds nothing left.
        }
    }

    private synchronized void clear() {
        cleared = true;
        List.copyOf(temporary).forEach(this::discard);
    }

    private static void delete(Path path) {
        try {
            if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
                Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwx------"));
                try (Stream<Path> children = Files.list(path)) {
                    children.toList().forEach(Workspace::delete);
                }
            }
            Files.deleteIfExists(path);
        } catch (IOException | UncheckedIOException e) {
            // Litter is no reason to fail a step.
        }
    }
}
