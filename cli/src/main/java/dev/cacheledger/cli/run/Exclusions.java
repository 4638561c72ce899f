package dev.cacheledger.cli.run;

import dev.cacheledger.model.BadInput;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;

/** The paths that are left out of input folders and globs. */
record Exclusions(List<Predicate<Path>> patterns) {
    static final Exclusions NONE = new Exclusions(List.of());

    /** @param declared paths or globs, from the working folder */
    static Exclusions of(Path folder, List<String> declared) {
        return new Exclusions(
                declared.stream().map(text -> pattern(folder, text)).toList());
    }

    /** Whether a normal, absolute path is excluded or lies in a folder that is. */
    boolean cover(Path path) {
        return patterns.stream().anyMatch(pattern -> pattern.test(path));
    }

    private static Predicate<Path> pattern(Path folder, String text) {
        Glob glob = Glob.parseExclusion(text);
        Path base = folder.resolve(glob == null ? text : glob.base()).normalize();
        if (glob == null && folder.startsWith(base)) {
            throw new BadInput("--exclude", "would leave out the whole working folder");
        }
        return path -> path.startsWith(base) && (glob == null || glob.covers(base.relativize(path)));
    }
}
