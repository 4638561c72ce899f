package dev.cacheledger.cli.report;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.cli.Terminal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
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

    /** Anything short of a report with a verdict is an {@link IOException}. */
    Report analyse(Terminal terminal, Policy policy, Pinned target, Duration limit)
            throws IOException, InterruptedException {
        Finished ran = Finished.running(
                terminal,
                limit,
                List.of(
                        program.toString(),
                        "check",
                        "-v",
                        "quiet",
                        "-f",
                        "json",
                        "-p",
                        policy.file().toString(),
                        "--ref",
                        target.commit(),
                        target.argument()));
        String output = ran.out();
        Optional<String> credentials = target.target().credentials();
        Optional<Report> report =
                Report.in(credentials.isEmpty() ? output : output.replace("://" + credentials.get(), "://"));
        if (ran.code() == 0 && report.isPresent()) {
            return report.get();
        }
        String why = Report.errorIn(output)
                .or(() -> Report.errorIn(ran.err()))
                .map(Target::withoutCredentials)
                .orElse(ran.code() == 0 ? "it printed no report with a recommendation" : ran.complaint());
        throw new IOException("hc failed: " + why);
    }
}
