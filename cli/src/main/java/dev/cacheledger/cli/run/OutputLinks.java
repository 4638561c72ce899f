package dev.cacheledger.cli.run;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a symbolic link among the outputs leads to the same thing after a hit as after a run. Only the link's
 * text is stored, so its target must be another output, a declared input, or something installed on the machine.
 */
final class OutputLinks {
    private static final int MAX_HOPS = 40;
    private static final int MAX_TARGET_FILES = 100_000;
    private static final Set<String> SYSTEM_FOLDERS = Set.of("bin", "dev", "etc", "lib", "nix", "opt", "sbin", "usr");

    /**
     * Where a link leaves the outputs for.
     *
     * @param absolute whether a link on the way is absolute
     */
    private record Target(Path path, boolean absolute) {}

    private final Outputs outputs;
    private final Path folder;
    private final Set<Path> inputs;
    private final UnaryOperator<Path> located;

    /**
     * @param inputs the absolute paths of the files that are in the key
     * @param located where a path among the outputs is now, since a restore unpacks them beside their places
     */
    OutputLinks(Outputs outputs, Set<Path> inputs, UnaryOperator<Path> located) {
        this.outputs = outputs;
        this.folder = outputs.folder();
        this.inputs = inputs;
        this.located = located;
    }

    /** Throws unless a link can be stored. Returns whether it leads out of the outputs. */
    boolean checkToStore(Path link, FileTime commandStart) throws IOException {
        Target target = checked(link);
        if (target == null) {
            return false;
        }
        List<Path> reached = new ArrayList<>(contents(link, target.path));
        Stream.iterate(target.path, path -> path != null, Path::getParent)
                .filter(Files::isSymbolicLink)
                .forEach(reached::add);
        for (Path path : reached) {
            if (!Inputs.isNullDevice(path) && changedSince(path, commandStart)) {
                throw refusal(link, "leads to " + path + ", which changed while the command ran and is no output");
            }
        }
        return true;
    }

    /**
     * Throws unless a stored link can be restored here.
     *
     * @param vetted whether {@link #checkToStore} passed it; if not, the command may have made its target
     */
    void checkToRestore(Path link, boolean vetted) throws IOException {
        Target target = checked(link);
        if (target != null && !vetted && !isInput(link, target) && !isOfSystem(target)) {
            throw refusal(link, "leads to " + target.path + ", which was not stored with it");
        }
    }

    /** Returns null for a link that stays among the outputs. */
    private @Nullable Target checked(Path link) throws IOException {
        Target target = follow(link);
        Path path = target.path;
        boolean exists = Files.exists(located.apply(path));
        if (!exists && (target.absolute || outputs.includes(link))) {
            throw refusal(link, "leads to nothing");
        } else if (target.absolute && path.toRealPath().startsWith(folder)) {
            throw refusal(link, "leads into the working folder by an absolute path");
        } else if (outputs.contain(path)) {
            return null;
        }
        // An absolute path near the working folder may well be made from that folder's location.
        boolean installed = target.absolute && !top(path).equals(top(folder));
        if (!installed && Files.exists(path, NOFOLLOW_LINKS) && !isInput(link, target)) {
            throw refusal(link, "leads to " + path + "; declare that as an --input or an --output");
        }
        return target;
    }

    /** Resolves a link as the kernel would, as far as the outputs and the folders above them decide where it leads. */
    private Target follow(Path link) throws IOException {
        Deque<String> names = new ArrayDeque<>();
        Path at = link;
        boolean absolute = false;
        boolean left = false;
        for (int hops = 0; ; ) {
            if (outputs.contain(at) && Files.isSymbolicLink(located.apply(at))) {
                if (++hops > MAX_HOPS) {
                    return new Target(at, absolute);
                }
                Path text = Files.readSymbolicLink(located.apply(at));
                for (int i = text.getNameCount() - 1; i >= 0; i--) {
                    names.push(text.getName(i).toString());
                }
                absolute |= text.isAbsolute();
                at = text.isAbsolute() ? text.getRoot() : parent(at);
            }
            left |= !at.startsWith(folder);
            if (left && at.startsWith(folder)) {
                throw refusal(link, "depends on where the working folder is");
            }
            String name = names.poll();
            if (name == null) {
                return new Target(at, absolute);
            } else if (!name.equals("..")) {
                at = name.equals(".") ? at : at.resolve(name);
            } else if (outputs.contain(at) || (outputs.lieBelow(at) && !Files.isSymbolicLink(at))) {
                at = parent(at);
            } else {
                throw refusal(link, "goes up from " + at + ", which is no output");
            }
        }
    }

    private boolean isInput(Path link, Target target) throws IOException {
        if (!Files.exists(target.path)) {
            return false;
        }
        List<Path> contents = contents(link, target.path);
        return (outputs.lieBelow(target.path) || contents.stream().anyMatch(inputs::contains))
                && contents.stream().allMatch(path -> inputs.contains(path) || Files.isDirectory(path));
    }

    private static boolean isOfSystem(Target target) {
        return target.absolute && SYSTEM_FOLDERS.contains(top(target.path));
    }

    /** All that can be reached through a target, except the outputs and the folders that are made for them. */
    private List<Path> contents(Path link, Path target) throws IOException {
        if (!Files.exists(target)) {
            return List.of();
        }
        try (Stream<Path> all = Files.walk(target, FileVisitOption.FOLLOW_LINKS)) {
            List<Path> paths = all.filter(path -> !outputs.contain(path) && !outputs.lieBelow(path))
                    .filter(path -> !Workspace.holds(path))
                    .limit(MAX_TARGET_FILES + 1)
                    .toList();
            if (paths.size() > MAX_TARGET_FILES) {
                throw refusal(link, "leads to more than the limit of " + MAX_TARGET_FILES + " files");
            }
            return paths;
        } catch (UncheckedIOException e) {
            throw refusal(link, "leads to " + target + ", which holds a loop or cannot be read");
        }
    }

    private static boolean changedSince(Path path, FileTime time) throws IOException {
        return ((FileTime) Files.getAttribute(path, "unix:ctime", NOFOLLOW_LINKS)).compareTo(time) >= 0
                || (Files.exists(path) && ((FileTime) Files.getAttribute(path, "unix:ctime")).compareTo(time) >= 0);
    }

    private static String top(Path path) {
        return path.getNameCount() == 0 ? "" : path.getName(0).toString();
    }

    private static Path parent(Path path) {
        return requireNonNullElse(path.getParent(), path);
    }

    private IOException refusal(Path link, String reason) {
        return outputs.refusal(link, "the link " + reason);
    }
}
