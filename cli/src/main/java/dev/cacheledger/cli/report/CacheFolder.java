package dev.cacheledger.cli.report;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.files.FileFailures;
import dev.cacheledger.files.Folders;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The cache folder of one run of hc. Hipcheck keeps one checkout of each repository there and does not lock it, so two
 * runs that share a folder can analyse each other's commit. Folders are reused for the sake of their plugins.
 */
final class CacheFolder implements AutoCloseable {
    private static final int MAX_SLOTS = 256;

    private final Path path;

    /** Null for a temporary folder. Its note names the slot's folder, and is empty while hc may be using that. */
    private final @Nullable SlotLock slot;

    private boolean reusable;

    private CacheFolder(Path path, @Nullable SlotLock slot) {
        this.path = path;
        this.slot = slot;
    }

    /** Takes the first free folder within Hipcheck's own cache, or a temporary one if there is none to be had. */
    static CacheFolder take(Terminal terminal) throws IOException {
        Path cache = terminal.folder().resolve(cacheOfHipcheck(terminal)).toAbsolutePath();
        CacheFolder folder;
        try {
            folder = firstFree(cache.resolve("cacheledger"));
        } catch (IOException e) {
            terminal.warn("hc gets a temporary cache folder; set HC_CACHE to keep its plugins between runs: "
                    + FileFailures.describe(e));
            folder = new CacheFolder(Files.createTempDirectory("cacheledger-hc").toAbsolutePath(), null);
        }
        try {
            copyPlugins(cache.resolve("plugins"), folder.path.resolve("plugins"));
        } catch (IOException e) {
            terminal.warn(
                    "cannot copy the plugins in " + cache + ", so hc may download them: " + FileFailures.describe(e));
        }
        return folder;
    }

    Path path() {
        return path;
    }

    /** Lets a later run have this folder. Without this call it is deleted, since hc may have left it half written. */
    void keep() {
        reusable = true;
    }

    /**
     * Clones are never kept. Hipcheck would reuse one for another URL with a similar name, and would fetch with the
     * credentials that it was first cloned with.
     */
    @Override
    public void close() {
        try (SlotLock held = slot) {
            if (held != null && reusable) {
                Folders.delete(path.resolve("clones"));
                held.note(path.getFileName().toString());
            } else {
                Folders.delete(path);
            }
        } catch (IOException leftOver) {
            // The slot has no note, so its next holder deletes the folder.
        }
    }

    private static Path cacheOfHipcheck(Terminal terminal) {
        String chosen = terminal.variable("HC_CACHE");
        if (chosen != null) {
            return Path.of(chosen);
        }
        String home = requireNonNullElse(terminal.variable("HOME"), System.getProperty("user.home"));
        if (System.getProperty("os.name").startsWith("Mac")) {
            return Path.of(home, "Library", "Caches", "hipcheck");
        }
        String xdg = terminal.variable("XDG_CACHE_HOME");
        return xdg != null && xdg.startsWith("/") ? Path.of(xdg, "hipcheck") : Path.of(home, ".cache", "hipcheck");
    }

    private static CacheFolder firstFree(Path pool) throws IOException {
        Path slots = Files.createDirectories(pool).toRealPath();
        for (int number = 0; number < MAX_SLOTS; number++) {
            SlotLock slot = SlotLock.tryLock(slots.resolve(number + ".lock"));
            if (slot != null) {
                try {
                    return new CacheFolder(folderIn(slots.resolve(String.valueOf(number)), slot), slot);
                } catch (IOException e) {
                    slot.close();
                    throw e;
                }
            }
        }
        throw new IOException("all " + MAX_SLOTS + " folders in " + pool + " are in use");
    }

    /** After a crash the folder gets a new name, because the last holder's hc may still be running in the old one. */
    private static Path folderIn(Path parent, SlotLock slot) throws IOException {
        String kept = slot.note();
        slot.note("");
        Path found = null;
        for (Path folder : children(Files.createDirectories(parent))) {
            if (folder.getFileName().toString().equals(kept)) {
                found = folder;
            } else {
                Folders.delete(folder);
            }
        }
        return found != null ? found : Files.createTempDirectory(parent, "cache");
    }

    /** Adds the plugins that the user has installed, each in {@code PUBLISHER/NAME/VERSION}. None is copied in part. */
    private static void copyPlugins(Path from, Path to) throws IOException {
        for (Path plugin : below(from, 3)) {
            Path copy = to.resolve(from.relativize(plugin));
            if (Files.exists(plugin.resolve("plugin.kdl")) && !Files.exists(copy)) {
                Path draft = Files.createTempDirectory(Files.createDirectories(to), "draft");
                try {
                    copyChildren(plugin, draft);
                    Files.createDirectories(copy.getParent());
                    Files.move(draft, copy);
                } finally {
                    Folders.delete(draft);
                }
            }
        }
    }

    private static void copyChildren(Path from, Path to) throws IOException {
        for (Path child : children(from)) {
            Path copy = to.resolve(child.getFileName());
            if (Files.isDirectory(child, NOFOLLOW_LINKS)) {
                copyChildren(child, Files.createDirectory(copy));
            } else {
                Files.copy(child, copy, COPY_ATTRIBUTES, NOFOLLOW_LINKS);
            }
        }
    }

    private static List<Path> children(Path folder) throws IOException {
        return below(folder, 1);
    }

    /** What lies exactly {@code depth} levels below {@code path}. */
    private static List<Path> below(Path path, int depth) throws IOException {
        if (depth == 0) {
            return List.of(path);
        }
        List<Path> found = new ArrayList<>();
        if (Files.isDirectory(path)) {
            try (DirectoryStream<Path> children = Files.newDirectoryStream(path)) {
                for (Path child : children) {
                    found.addAll(below(child, depth - 1));
                }
            }
        }
        return found;
    }
}
