package dev.cacheledger.cli.report;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.files.FileFailures;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Times;
import dev.cacheledger.model.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Gets a report for each target, and fails if one needs a review. */
@Command(
        name = "check",
        description = "Get a report for each target, from the cache or from hc."
                + " Exits 1 if one says Investigate and is unreviewed.")
final class CheckCommand extends ClientCommand {
    private static final int MAX_JOBS = 64;

    @Option(names = "--policy", order = 1, required = true, paramLabel = "PATH", description = "The policy file.")
    private @Nullable Path policyFile;

    @Option(
            names = "--target",
            order = 2,
            paramLabel = "TARGET",
            description = "A local repository or a git URL. Repeat it for more.")
    private List<String> locations = new ArrayList<>();

    @Option(
            names = "--targets",
            order = 3,
            paramLabel = "FILE",
            description = "A file with a target on each line, and after it, optionally, a ref.")
    private List<Path> targetsFiles = new ArrayList<>();

    @Option(names = "--ref", order = 4, paramLabel = "REF", description = "A branch, tag or commit. Default: HEAD.")
    private @Nullable String ref;

    @Option(names = "--hc", order = 5, paramLabel = "PATH", description = "Hipcheck. Default: hc, on the PATH.")
    private String program = Hipcheck.DEFAULT;

    @Option(names = "--jobs", order = 6, paramLabel = "N", description = "Targets at a time. Default: 4.")
    private int jobs = 4;

    @Option(
            names = "--reviewed",
            order = 7,
            paramLabel = "FILE",
            description = "Ids or shortcodes to let through. Default: reviewed.txt, here or beside the policy.")
    private @Nullable Path reviewedFile;

    @Option(names = "--timeout", order = 8, paramLabel = "DURATION", description = "For one run of hc. Default: 1h.")
    private Duration timeout = Duration.ofHours(1);

    private final Set<Key> begun = ConcurrentHashMap.newKeySet();
    private final List<Gate.Failure> failures = new CopyOnWriteArrayList<>();
    private int done;

    @Override
    protected int run(LedgerClient client) throws IOException, InterruptedException {
        if (jobs < 1 || jobs > MAX_JOBS) {
            throw new BadInput("--jobs", "must be from 1 to " + MAX_JOBS);
        }
        List<Target> targets = targets();
        Policy policy = Policy.read(requireNonNull(policyFile), terminal().folder());
        ReviewedFile reviewed = ReviewedFile.read(terminal(), reviewedFile, policy);
        Checker checker = new Checker(
                terminal(), client, policy, Hipcheck.find(terminal(), program), Times.checkTtl("--timeout", timeout));
        List<CheckedReport> all = checkAll(checker, targets);
        Gate gate = Gate.of(
                all.stream().map(report -> reviewed.apply(client, report, all)).toList(), failures, reviewed.name());
        if (json) {
            terminal().json(gate);
        } else {
            gate.print(terminal());
        }
        summarize(gate);
        return gate.exitCode();
    }

    private List<Target> targets() {
        List<Target> targets = new ArrayList<>();
        locations.forEach(location -> targets.add(Target.of(location, ref)));
        targetsFiles.forEach(
                file -> targets.addAll(Target.listedIn(file, terminal().folder(), ref)));
        if (targets.isEmpty()) {
            throw new BadInput("--target", "is missing; give one, or --targets with a file that lists some");
        }
        return targets.stream().distinct().toList();
    }

    private List<CheckedReport> checkAll(Checker checker, List<Target> targets) throws InterruptedException {
        ExecutorService pool = Executors.newFixedThreadPool(jobs);
        try {
            List<Future<Optional<CheckedReport>>> results = targets.stream()
                    .map(target -> pool.submit(() -> check(checker, target, targets.size())))
                    .toList();
            List<CheckedReport> reports = new ArrayList<>();
            for (Future<Optional<CheckedReport>> result : results) {
                result.get().ifPresent(reports::add);
            }
            reports.sort(Comparator.comparing(CheckedReport::repo).thenComparing(CheckedReport::commit));
            return reports;
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException failure ? failure : new IllegalStateException(e);
        } finally {
            pool.shutdownNow();
            // Those that were interrupted still have their hc to stop, and their lease to release.
            pool.awaitTermination(10, TimeUnit.SECONDS);
        }
    }

    /** A target that fails does not stop the others. A server that fails does. */
    private Optional<CheckedReport> check(Checker checker, Target target, int total) throws InterruptedException {
        try {
            PinnedTarget pinned = new Git(terminal()).pin(target);
            Key key = ReportKeys.of(checker.client(), checker.policy(), checker.hc(), pinned);
            if (!begun.add(key)) {
                progress(total, target + ": the same as another target");
                return Optional.empty();
            }
            CheckedReport report = checker.check(pinned, key);
            progress(total, pinned + ": " + Words.of(report.verdict()) + (report.cached() ? ", cached" : ""));
            return Optional.of(report);
        } catch (BadInput e) {
            fail(total, new Gate.Failure(target.toString(), e.problem(), Exit.USAGE));
        } catch (IOException e) {
            fail(total, new Gate.Failure(target.toString(), FileFailures.describe(e), Exit.FAILED));
        }
        return Optional.empty();
    }

    private void fail(int total, Gate.Failure failure) {
        failures.add(failure);
        progress(total, failure.target() + ": " + failure.problem());
    }

    private synchronized void progress(int total, String line) {
        terminal().warn("[" + ++done + "/" + total + "] " + line);
    }

    /** The summary is a courtesy, so failing to write it does not change the result. */
    private void summarize(Gate gate) {
        String file = terminal().variable("GITHUB_STEP_SUMMARY");
        if (file == null) {
            return;
        }
        try {
            Files.writeString(
                    terminal().folder().resolve(file),
                    gate.markdown(),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        } catch (IOException e) {
            terminal().warn("cannot write $GITHUB_STEP_SUMMARY: " + FileFailures.describe(e));
        }
    }
}
