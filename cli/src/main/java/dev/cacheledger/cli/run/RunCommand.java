package dev.cacheledger.cli.run;

import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Times;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Caches a CI step. */
@Command(
        name = "run",
        description = "Run a command once across the fleet, and replay its output and files everywhere else.",
        customSynopsis = "cacheledger run [OPTIONS] -- COMMAND...")
public final class RunCommand extends ClientCommand {
    /** A step can do without the cache, so it does not wait long for one that is down. */
    private static final int ATTEMPTS = 2;

    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final Duration LONGEST_LEASE = Duration.ofHours(24);

    @Parameters(hidden = true)
    private List<String> command = new ArrayList<>();

    @Mixin
    private StepOptions step;

    @Option(
            names = "--ttl",
            order = 20,
            paramLabel = "DURATION",
            description = "How long the result is served, like 90s or 7d.")
    private @Nullable Duration ttl;

    @Option(
            names = "--stale-if-error",
            order = 21,
            description = "If the result has expired and the command fails, replay the expired one.")
    private boolean staleIfError;

    @Option(
            names = "--wait",
            order = 22,
            paramLabel = "DURATION",
            description = "How long to wait for another runner that is running the step. Default: 30m.")
    private Duration wait = Duration.ofMinutes(30);

    @Option(
            names = "--lease-ttl",
            order = 23,
            paramLabel = "DURATION",
            description = "How long others wait if this runner dies. Default: 10s.")
    private Duration leaseTtl = Duration.ofSeconds(10);

    @Option(
            names = "--explain",
            order = 24,
            description = "Print the key's parts, and on a miss what differs from the command's last cached run.")
    private boolean explain;

    @Option(
            names = {"-q", "--quiet"},
            order = 25,
            description = "Do not say whether it is a hit or a miss. Warnings are still printed.")
    private boolean quiet;

    @Option(
            names = "--allow-daemons",
            order = 26,
            description = "Store the result even if the command leaves a process running, such as Gradle's daemon.")
    private boolean allowDaemons;

    /** Even without {@code --}, what follows the command's name belongs to the command. */
    @Spec
    void configure(CommandSpec spec) {
        spec.parser().stopAtPositional(true);
    }

    @Override
    protected int run(LedgerClient retrying) throws IOException, InterruptedException {
        if (command.isEmpty()) {
            throw new BadInput("command", "is missing; write cacheledger run [OPTIONS] -- COMMAND...");
        }
        Times.checkAtMost("--lease-ttl", leaseTtl, LONGEST_LEASE);
        LeaseOptions lease = LeaseOptions.DEFAULT.withTtl(Times.checkTtl("--lease-ttl", leaseTtl));
        PutOptions put = PutOptions.DEFAULT.withTtl(ttl == null ? null : Times.checkTtl("--ttl", ttl));
        LedgerClient quick = client().attempts(ATTEMPTS).timeout(TIMEOUT).build();
        try (Workspace workspace = new Workspace(terminal())) {
            Step described = step.describe(terminal(), command, workspace);
            Fingerprint fingerprint = described.fingerprint();
            Key key = quick.key(fingerprint.parts());
            StepCache cache = new StepCache(terminal(), quick, retrying, key, described.attributes(), workspace);
            RunReporter reporter = new RunReporter(terminal(), cache, fingerprint, explain, json, quiet);
            Runner.Policy policy = new Runner.Policy(lease, wait, put, staleIfError, allowDaemons);
            return new Runner(described, fingerprint, policy, cache, reporter, workspace).run();
        }
    }
}
