package dev.cacheledger.cli.run;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.nio.file.Path;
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

    /** Whether a normal, absolute path is an output or lies in one. */
    boolean contain(Path path) {
        return names.stream().anyMatch(name -> path.startsWith(folder.resolve(name)));
    }
}
