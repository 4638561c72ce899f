package dev.cacheledger.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.cli.common.ChildProcesses;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Sizes;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What {@code --git} adds to a key: a commit, the place in its tree, and every file that differs from it. */
record Checkout(Terminal terminal, Outputs outputs) {
    private static final int MAX_OUTPUT_BYTES = 256 << 20;

    void describe(String ref, Fingerprint print) throws IOException, InterruptedException {
        Path folder = outputs.folder();
        String up = git(folder, folder + " is not in a git working tree that git trusts", "rev-parse", "--show-cdup");
        Path top = folder.resolve(up.strip()).normalize();
        String unknown = Text.quote(ref) + " names no commit";
        String commit = git(top, unknown, "rev-parse", "--verify", "--quiet", "--end-of-options", ref + "^{commit}")
                .strip();
        print.part("commit", commit);
        if (!top.equals(folder)) {
            print.part("folder", top.relativize(folder).toString());
        }

        Set<Path> dirty = new HashSet<>();
        names(top, "diff", "-z", "--name-only", "--no-renames", "--ignore-submodules=none", commit, "--")
                .forEach(name -> dirty.add(top.resolve(name)));
        // Git does not look at files that are marked assume-unchanged or skip-worktree.
        List<String> tracked = names(top, "ls-files", "-z", "-v");
        tracked.stream()
                .filter(line -> !line.startsWith("H "))
                .forEach(line -> dirty.add(top.resolve(line.substring(2))));
        print.group("dirty", new Inputs(outputs, Exclusions.NONE).readChanged(dirty));

        List<Path> untracked = names(top, "ls-files", "-z", "--others", "--exclude-standard").stream()
                .map(top::resolve)
                .filter(path -> !outputs.contain(path) && !Workspace.holds(path))
                .toList();
        print.group("untracked", new Inputs(outputs, Exclusions.NONE).readChanged(untracked));

        Map<String, String> linked = new HashMap<>();
        for (Path path : Stream.concat(tracked.stream().map(line -> top.resolve(line.substring(2))), untracked.stream())
                .toList()) {
            if (Files.isSymbolicLink(path)
                    && Files.isRegularFile(path)
                    && !path.toRealPath().startsWith(top)) {
                linked.put(folder.relativize(path).toString(), Inputs.hash(path));
            }
        }
        print.group("linked", linked);
    }

    private List<String> names(Path top, String... arguments) throws IOException, InterruptedException {
        List<String> names = Arrays.stream(
                        git(top, "`git " + arguments[0] + "` failed", arguments).split("\0"))
                .filter(name -> !name.isEmpty())
                .toList();
        for (String name : names) {
            if (name.contains("\ufffd") && !name.startsWith("H ")) {
                throw new BadInput("--git", "the name of the changed file " + Text.quote(name) + " is not UTF-8");
            }
        }
        return names;
    }

    private String git(Path folder, String problem, String... arguments) throws IOException, InterruptedException {
        ProcessBuilder builder = ChildProcesses.of(
                        terminal,
                        Stream.concat(Stream.of("git"), Arrays.stream(arguments))
                                .toList())
                .directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        builder.environment().put("GIT_OPTIONAL_LOCKS", "0");
        Process git = builder.start();
        git.getOutputStream().close();
        byte[] output;
        try (InputStream in = git.getInputStream()) {
            output = in.readNBytes(MAX_OUTPUT_BYTES);
        }
        if (output.length == MAX_OUTPUT_BYTES) {
            throw new BadInput("--git", "the list of files is past the limit of " + Sizes.format(MAX_OUTPUT_BYTES));
        } else if (git.waitFor() != 0) {
            throw new BadInput("--git", problem);
        }
        return new String(output, UTF_8);
    }
}
