package dev.cacheledger.cli.report;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cacheledger.files.TextFiles;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A policy file.
 *
 * @param name its path as every runner sees it
 * @param hash of it and of every file that it refers to
 */
record Policy(Path file, String name, String hash) {
    private static final int MAX_FILES = 10_000;

    /** {@code folder} is where hc runs, and so where a plain relative path starts. */
    static Policy read(Path file, Path folder) throws IOException {
        Set<Path> seen = new HashSet<>();
        Deque<Path> unread = new ArrayDeque<>(List.of(file));
        while (!unread.isEmpty()) {
            Path kdl = unread.remove();
            String text = TextFiles.read(kdl);
            seen.add(kdl.toRealPath());
            for (KdlValues.Value value : KdlValues.in(text)) {
                for (Path named : filesNamed(value, kdl, folder)) {
                    if (seen.add(named.toRealPath()) && named.toString().endsWith(".kdl")) {
                        unread.add(named);
                    }
                }
                if (seen.size() > MAX_FILES) {
                    throw new BadInput(file.toString(), "refers to more than " + MAX_FILES + " files");
                }
            }
        }
        List<String> hashes = new ArrayList<>();
        for (Path each : seen) {
            hashes.add(Digest.Algorithm.SHA256.of(each).hex());
        }
        Collections.sort(hashes);
        return new Policy(
                file.toAbsolutePath(),
                nameOf(file, folder),
                Digest.of(String.join("", hashes).getBytes(US_ASCII)).hex());
    }

    /** The path from the top of the checkout that holds the file, else from {@code folder}. The file may be gone. */
    static String nameOf(Path file, Path folder) throws IOException {
        Path absolute = file.toAbsolutePath().normalize();
        Path parent = absolute.getParent();
        Path real =
                parent != null && Files.exists(parent) ? parent.toRealPath().resolve(absolute.getFileName()) : absolute;
        Path top = real.getParent();
        while (top != null && !Files.exists(top.resolve(".git"))) {
            top = top.getParent();
        }
        return (top == null ? folder.toRealPath() : top)
                .relativize(real)
                .toString()
                .replace(File.separatorChar, '/');
    }

    /** Each plugin has its own settings, so any value that names a file is taken to refer to it. */
    private static List<Path> filesNamed(KdlValues.Value value, Path kdl, Path folder) throws IOException {
        Path beside;
        try {
            beside = kdl.toAbsolutePath().resolveSibling(value.text());
        } catch (InvalidPathException e) {
            return List.of();
        }
        if (!value.relative()) {
            return Stream.of(folder.resolve(value.text()), beside)
                    .filter(Files::isRegularFile)
                    .limit(1)
                    .toList();
        } else if (!Files.exists(beside)) {
            throw new BadInput(kdl.toString(), "refers to " + Text.quote(value.text()) + ", which does not exist");
        }
        try (Stream<Path> all = Files.walk(beside.toRealPath())) {
            return all.filter(Files::isRegularFile).limit(MAX_FILES + 1).toList();
        }
    }
}
