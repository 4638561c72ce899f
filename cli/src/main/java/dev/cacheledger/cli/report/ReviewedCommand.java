package dev.cacheledger.cli.report;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.Written;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Approves a report for everyone. */
@Command(name = "reviewed", description = "Mark a report as reviewed, by its id or by what it was made from.")
final class ReviewedCommand extends ClientCommand {
    @Parameters(arity = "0..1", paramLabel = "ID", description = "An id or a shortcode.")
    private @Nullable String id;

    @Option(names = "--policy", order = 1, paramLabel = "PATH", description = "The policy file.")
    private @Nullable Path policy;

    @Option(names = "--target", order = 2, paramLabel = "TARGET", description = "A local repository or a git URL.")
    private @Nullable String target;

    @Option(names = "--ref", order = 3, paramLabel = "REF", description = "A branch, tag or commit. Default: HEAD.")
    private @Nullable String ref;

    @Option(names = "--hc", order = 4, paramLabel = "PATH", description = "Hipcheck. Default: hc, on the PATH.")
    private @Nullable String program;

    @Option(names = "--note", order = 5, paramLabel = "TEXT", description = "Why, for the history.")
    private @Nullable String note;

    @Option(names = "--revoke", order = 6, description = "Take the approval back.")
    private boolean revoke;

    @Override
    protected int run(LedgerClient client) throws IOException, InterruptedException {
        EntryView entry = ReportKeys.find(client, terminal(), key(client)).orElse(null);
        if (entry == null) {
            return Exit.NO;
        }
        Digest digest = ReportKeys.best(entry).orElseThrow().digest();
        Written written = revoke ? client.revoke(entry.id(), digest, note) : client.review(entry.id(), digest, note);
        boolean applied = written.outcome() == Outcome.APPLIED;
        report(
                written,
                applied
                        ? (revoke ? "Revoked the review of " : "Reviewed ") + entry.shortcode() + "."
                        : "Nothing was reviewed: the report is gone, or is behind a redirect.");
        return applied ? Exit.OK : Exit.NO;
    }

    private KeyRef key(LedgerClient client) throws IOException, InterruptedException {
        if (id != null && policy == null && target == null && ref == null && program == null) {
            return ReportKeys.parse(id);
        } else if (id != null || policy == null || target == null) {
            throw new BadInput("report", "give either an ID, or --policy and --target");
        }
        return ReportKeys.of(
                client,
                Policy.read(policy, terminal().folder()),
                Hipcheck.find(terminal(), requireNonNullElse(program, Hipcheck.DEFAULT)),
                new Git(terminal()).pin(Target.of(target, ref)));
    }
}
