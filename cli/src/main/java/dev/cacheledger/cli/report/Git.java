package dev.cacheledger.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Repo;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Names repositories and resolves their refs, with the {@code git} program. */
record Git(Terminal terminal) {
    private static final Duration LIMIT = Duration.ofMinutes(2);
    private static final Pattern URL = Pattern.compile("(?s)[\\w+]+://.*|[^/]+:.*");

    PinnedTarget pin(Target target) throws IOException, InterruptedException {
        Optional<Path> folder = folderOf(target);
        if (folder.isPresent()) {
            return new PinnedTarget(
                    target,
                    nameOf(folder.get()),
                    localCommit(folder.get(), target.ref()),
                    folder.get().toString());
        } else if (!URL.matcher(target.location()).matches() || isFileUrl(target.location())) {
            throw new BadInput("--target", "there is no such folder; a URL starts with https://, ssh:// or git@");
        }
        String url = Spellings.forGit(target.location());
        return new PinnedTarget(target, Repo.parse("--target", url).name(), remoteCommit(url, target.ref()), url);
    }

    /** A repository's name, without contacting it. It may be gone, or be given as {@code report list} shows it. */
    String nameOf(Target target) throws IOException, InterruptedException {
        Optional<Path> folder = folderOf(target);
        return folder.isPresent()
                ? nameOf(folder.get())
                : Repo.find(Spellings.forGit(target.location()))
                        .map(Repo::name)
                        .orElseGet(() -> nameOfPath(pathOf(terminal.folder(), target.location())));
    }

    private Optional<Path> folderOf(Target target) throws IOException {
        Path path = pathOf(terminal.folder(), target.location());
        return Files.isDirectory(path) ? Optional.of(path.toRealPath()) : Optional.empty();
    }

    /** A clone goes by its origin's name, so that it matches on other runners and matches the URL. */
    private String nameOf(Path folder) throws IOException, InterruptedException {
        ProcessResult inside = git("-C", folder.toString(), "rev-parse", "--show-prefix");
        if (inside.code() != 0) {
            throw new BadInput("--target", inside.complaint());
        } else if (!inside.out().isEmpty()) {
            throw new BadInput("--target", "is a folder within a repository; name the repository's top folder");
        }
        String origin = git("-C", folder.toString(), "config", "--get", "remote.origin.url")
                .out();
        Path local = pathOf(folder, origin);
        return Files.isDirectory(local)
                ? nameOfPath(local.toRealPath())
                : Repo.find(origin).map(Repo::name).orElse(nameOfPath(folder));
    }

    private static String nameOfPath(Path folder) {
        return folder.toAbsolutePath().normalize().toString().replaceFirst("(?<=.)/?\\.git$", "");
    }

    private static boolean isFileUrl(String location) {
        return Spellings.forGit(location).startsWith("file://");
    }

    private static Path pathOf(Path base, String location) {
        try {
            return base.resolve(
                    isFileUrl(location)
                            ? URLDecoder.decode(
                                            Spellings.forGit(location)
                                                    .substring(7)
                                                    .replace("+", "%2B"),
                                            UTF_8)
                                    .replaceFirst("^localhost/", "/")
                            : location);
        } catch (IllegalArgumentException e) {
            throw new BadInput("--target", "is not a valid path");
        }
    }

    /** A fresh clone has most branches only under {@code origin/}. */
    private String localCommit(Path folder, String ref) throws IOException, InterruptedException {
        for (String name : List.of(ref, "refs/remotes/origin/" + ref)) {
            ProcessResult found = git("-C", folder.toString(), "rev-parse", "--verify", "--quiet", name + "^{commit}");
            if (found.code() == 0 && Repo.isCommit(found.out())) {
                return found.out();
            }
        }
        throw new BadInput("--ref", "the repository has no branch, tag or commit " + Text.quote(ref));
    }

    private String remoteCommit(String url, String ref) throws IOException, InterruptedException {
        if (Repo.isCommit(ref.toLowerCase(Locale.ROOT))) {
            return ref.toLowerCase(Locale.ROOT);
        }
        ProcessResult listed = git("ls-remote", "--", url, ref, ref + "^{}");
        if (listed.code() != 0) {
            throw new IOException("git cannot list its refs: " + listed.complaint());
        }
        Map<String, String> refs = new HashMap<>();
        listed.out()
                .lines()
                .map(line -> line.split("\t", 2))
                .filter(fields -> fields.length == 2)
                .forEach(fields -> refs.put(fields[1], fields[0]));
        // In git's own order. An annotated tag is listed twice, and the line with ^{} has its commit.
        return Stream.of("", "refs/", "refs/tags/", "refs/heads/")
                .flatMap(prefix -> Stream.of(prefix + ref + "^{}", prefix + ref))
                .map(name -> refs.getOrDefault(name, ""))
                .filter(Repo::isCommit)
                .findFirst()
                .orElseThrow(() -> new BadInput(
                        "--ref",
                        "the repository has no branch or tag " + Text.quote(ref)
                                + "; with a URL, a commit must be written in full"));
    }

    private ProcessResult git(String... arguments) throws IOException, InterruptedException {
        return ProcessResult.running(
                terminal,
                LIMIT,
                Stream.concat(Stream.of("git"), Arrays.stream(arguments)).toList());
    }
}
