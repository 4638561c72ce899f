package dev.cacheledger.cli.report;

import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Repo;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Withdraws reports. */
@Command(
        name = "delete",
        description = "Withdraw reports, and their reviews with them: one, all, or those that match every filter.")
final class DeleteCommand extends ClientCommand {
    @Parameters(arity = "0..1", paramLabel = "ID", description = "An id or a shortcode.")
    private @Nullable String id;

    @Option(
            names = "--hc",
            order = 1,
            arity = "0..1",
            fallbackValue = Hipcheck.DEFAULT,
            paramLabel = "PATH",
            description = "Those made by this Hipcheck. Without PATH: the hc on the PATH.")
    private @Nullable String program;

    @Option(
            names = "--policy",
            order = 2,
            paramLabel = "PATH",
            description = "Those made with any version of this policy file.")
    private @Nullable Path policy;

    @Option(names = "--target", order = 3, paramLabel = "TARGET", description = "Those of this repository.")
    private @Nullable String target;

    @Option(names = "--ref", order = 4, paramLabel = "REF", description = "With --target: only at this ref's commit.")
    private @Nullable String ref;

    @Option(names = "--all", order = 5, description = "Every report in the namespace. Asks first.")
    private boolean all;

    @Option(
            names = {"-y", "--yes"},
            order = 6,
            description = "Do not ask.")
    private boolean yes;

    @Override
    protected int run(LedgerClient client) throws IOException, InterruptedException {
        if (ref != null && target == null) {
            throw new BadInput("--ref", "needs --target");
        } else if (Collections.frequency(
                        List.of(id != null, all, program != null || policy != null || target != null), true)
                != 1) {
            throw new BadInput("report", "give either an ID, or --all, or any of --hc, --policy and --target");
        }
        Deletion deletion = new Deletion(terminal(), client, json);
        if (all) {
            return deletion.ofAll(!yes);
        }
        Selector reports = ReportKeys.having(parts());
        return deletion.ofSome(
                id == null ? null : ReportKeys.parse(id),
                reports,
                id == null && terminal().attended() && !yes);
    }

    private Map<String, String> parts() throws IOException, InterruptedException {
        Map<String, String> parts = new HashMap<>();
        if (program != null) {
            parts.put(ReportKeys.HC, Hipcheck.find(terminal(), program).hash());
        }
        if (policy != null) {
            parts.put(ReportKeys.POLICY, Policy.nameOf(policy, terminal().folder()));
        }
        if (target != null) {
            Git git = new Git(terminal());
            Target named = Target.of(target, ref);
            parts.put(ReportKeys.REPO, git.nameOf(named));
            if (ref != null) {
                parts.put(
                        ReportKeys.COMMIT,
                        Repo.isCommit(named.ref())
                                ? named.ref()
                                : git.pin(named).commit());
            }
        }
        return parts;
    }
}
