package dev.cacheledger.cli.run;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The files and folders that a step makes.
 *
 * @param folder the working folder's real path
 * @param names paths from there, in order, none inside another
 */
record Outputs(Path folder, List<String> names) {
    static Outputs of(Path folder, List<String> declared) {
        Set<Path> paths = new HashSet<>();
        for (String name : declared) {
            Path path = folder.resolve(name).normalize();
            if (!path.startsWith(folder) || path.equals(folder)) {
                throw new BadInput("--output", Text.quote(name) + " must be below the working folder");
            } else if (folder.relativize(path).startsWith(".git")) {
                throw new BadInput("--output", Text.quote(name) + " belongs to git");
            } else if (Inputs.climbsOutOfLink(folder.resolve(name))) {
                throw new BadInput("--output", Text.quote(name) + " has '..' after a link; name its real path");
            }
            paths.add(path);
        }
        return new Outputs(
                folder,
                paths.stream()
                        .filter(path -> paths.stream().filter(path::startsWith).count() == 1)
                        .map(path -> folder.relativize(path).toString())
                        .sorted()
                        .toList());
    }

    List<Path> paths() {
        return names.stream().map(folder::resolve).toList();
    }

    /** Where each output really is, with the links in the folders above it resolved. */
    List<Path> places() throws IOException {
        List<Path> places = new ArrayList<>();
        for (Path output : paths()) {
            Path existing = existingFolderAbove(output);
            places.add(existing.toRealPath().resolve(existing.relativize(output)));
        }
        return places;
    }

    /** The nearest folder above an absolute path that exists. */
    static Path existingFolderAbove(Path path) {
        Path parent = requireNonNull(path.getParent());
        return Files.isDirectory(parent) ? parent : existingFolderAbove(parent);
    }

    IOException refusal(Path path, String reason) {
        return new FileSystemException(folder.relativize(path).toString(), null, reason);
    }

    /** Whether a normal, absolute path is an output itself. */
    boolean includes(Path path) {
        return paths().contains(path);
    }

    /** Whether a normal, absolute path is an output or lies in one. */
    boolean contain(Path path) {
        return names.stream().anyMatch(name -> path.startsWith(folder.resolve(name)));
    }

    /** Whether a normal, absolute path is a folder above an output. */
    boolean lieBelow(Path path) {
        return paths().stream().anyMatch(output -> output.startsWith(path) && !output.equals(path));
    }
}
