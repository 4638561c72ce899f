package dev.cacheledger.cli.report;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The {@code hc} program, and the hash of its file. */
record Hipcheck(Path program, String hash) {
    static final String DEFAULT = "hc";

    /** A name without a slash is looked for on the {@code PATH}, as a shell would. */
    static Hipcheck find(Terminal terminal, String name) throws IOException {
        Stream<Path> places = name.contains("/")
                ? Stream.of(Path.of(name))
                : Arrays.stream(requireNonNullElse(terminal.variable("PATH"), "")
                                .split(File.pathSeparator))
                        .map(folder -> Path.of(folder, name));
        Path program = places.map(terminal.folder().toAbsolutePath()::resolve)
                .filter(path -> Files.isRegularFile(path) && Files.isExecutable(path))
                .findFirst()
                .orElseThrow(() -> new BadInput(
                        "--hc",
                        Text.quote(name)
                                + (name.contains("/")
                                        ? " is not an executable file"
                                        : " is not on the PATH; install Hipcheck, or give its path")));
        return new Hipcheck(program, Digest.Algorithm.SHA256.of(program).hex());
    }

    /** Anything short of a report on that very commit, with a verdict, is an {@link IOException}. */
    Report analyse(Terminal terminal, Policy policy, PinnedTarget target, Duration limit)
            throws IOException, InterruptedException {
        List<String> problems = new ArrayList<>();
        for (String spelling : Spellings.forHipcheck(target.argument())) {
            ProcessResult ran = run(terminal, policy, target.commit(), spelling, limit);
            if (ran.code() == 0) {
                return reportOf(ran, target);
            }
            problems.add(errorOf(ran).orElse(ran.complaint()));
        }
        throw new IOException("hc failed: " + problems.stream().distinct().collect(joining("; then: ")));
    }

    private ProcessResult run(Terminal terminal, Policy policy, String commit, String target, Duration limit)
            throws IOException, InterruptedException {
        try (CacheFolder cache = CacheFolder.take(terminal)) {
            List<String> command = new ArrayList<>(List.of(program.toString(), "check", "-v", "quiet", "-f", "json"));
            command.addAll(
                    List.of("-p", policy.file().toString(), "-C", cache.path().toString()));
            // The target is last, because hc reads no option after it.
            command.addAll(List.of("-t", "repo", "--ref", commit, target));
            ProcessResult ran = ProcessResult.running(terminal, limit, command);
            if (!ran.killed()) {
                cache.keep();
            }
            return ran;
        }
    }

    private static Report reportOf(ProcessResult ran, PinnedTarget target) throws IOException {
        String output = target.target()
                .credentials()
                .map(credentials -> ran.out().replace("://" + credentials, "://"))
                .orElse(ran.out());
        Report report = Report.in(output)
                .orElseThrow(() -> new IOException(
                        "hc failed: " + errorOf(ran).orElse("it printed no report with a recommendation")));
        String head = report.head().orElse(target.commit());
        if (!head.equalsIgnoreCase(target.commit())) {
            throw new IOException("hc failed: it analysed " + Text.quote(head) + " in place of " + target.commit());
        }
        return report;
    }

    private static Optional<String> errorOf(ProcessResult ran) {
        return Report.errorIn(ran.out()).or(() -> Report.errorIn(ran.err())).map(Target::withoutCredentials);
    }
}
