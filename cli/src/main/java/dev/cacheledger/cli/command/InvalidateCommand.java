package dev.cacheledger.cli.command;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.Matches;
import dev.cacheledger.api.Preview;
import dev.cacheledger.api.PurgeCount;
import dev.cacheledger.api.Written;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.KeyOptions;
import dev.cacheledger.cli.common.SelectorOptions;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.RunClient;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Outcome;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Withdraws claims. */
@Command(
        name = "invalidate",
        description = "Withdraw the claims and redirects that match every filter. Later ones are untouched.")
public final class InvalidateCommand extends ClientCommand {
    /** A count must not hold an invalidation up for long. */
    private static final int COUNT_ATTEMPTS = 2;

    private static final Duration COUNT_TIMEOUT = Duration.ofSeconds(10);

    @Parameters(arity = "0..1", paramLabel = "KEY", description = KeyOptions.ARGUMENT)
    private @Nullable String argument;

    @Mixin
    private SelectorOptions filters;

    @Option(names = "--all", order = 10, description = "Everything in the namespace. Asks first.")
    private boolean all;

    @Option(
            names = {"-y", "--yes"},
            order = 11,
            description = "Do not ask.")
    private boolean yes;

    @Option(names = "--reason", order = 12, paramLabel = "TEXT", description = "Why, for the history.")
    private @Nullable String reason;

    @Option(names = "--dry-run", order = 13, description = "Show what would be withdrawn, and change nothing.")
    private boolean dryRun;

    @Option(
            names = "--purge",
            order = 14,
            description =
                    "Also delete the bytes, as for a leaked secret. The record stays. At a terminal, it asks first.")
    private boolean purge;

    @Option(
            names = "--cascade",
            order = 15,
            description = "Also withdraw what runs wrote after they were served any of it, and so on to the end.")
    private boolean cascade;

    @Override
    protected int run(LedgerClient client) throws IOException {
        if (cascade && purge) {
            throw new BadInput("--cascade", "cannot go with --purge; cascade first, and then purge");
        }
        InvalidationTarget target = target(client);
        InvalidationReport report = new InvalidationReport(terminal(), json, target);
        Invalidation invalidation = target.invalidation().because(reason);
        try {
            if (dryRun) {
                preview(client, invalidation, report);
            } else if (!yes && !confirmed(target, report)) {
                terminal().warn("nothing was withdrawn; -y skips the question");
                return Exit.NO;
            } else {
                // It is appended even if nothing matches, since it also breaks leases.
                Matches count = tryToCount(audit -> audit.count(invalidation));
                if (purge) {
                    Optional<Instant> horizon = requireNonNullElse(tryToCount(AuditClient::horizon), Optional.empty());
                    report.purged(client.purge(invalidation), count, horizon);
                } else if (cascade) {
                    report.cascaded(new RunClient(client).cascade(invalidation), count);
                } else {
                    report.withdrew(client.invalidate(invalidation), count);
                }
            }
        } catch (LedgerException e) {
            if (!e.isUnknownKey()) {
                throw e;
            }
            report.nothingMatched(new Written(null, Outcome.UNKNOWN, null, null, null), new Matches(0, 0, 0, true));
        }
        return Exit.OK;
    }

    private InvalidationTarget target(LedgerClient client) {
        Selector selector = filters.withoutId();
        if (all == (argument != null || filters.id() != null || !selector.equals(Selector.ANY))) {
            throw new BadInput("selector", "give either a key or filters, or else --all");
        } else if (argument != null && filters.id() != null) {
            throw new BadInput("key", "name it either as an argument or with --id");
        }
        return new InvalidationTarget(
                client, argument == null ? filters.id() : KeyOptions.guess(client, argument), selector);
    }

    private void preview(LedgerClient client, Invalidation invalidation, InvalidationReport report) {
        Preview preview = cascade ? new RunClient(client).previewCascade(invalidation) : client.preview(invalidation);
        Matches count = preview.matched() == 0 ? tryToCount(audit -> audit.count(invalidation)) : null;
        report.previewed(
                preview,
                count == null ? 0 : count.withdrawn(),
                purge ? tryToCount(audit -> audit.countPurge(invalidation)) : null);
    }

    /** {@code --all} always asks. A purge asks only at a terminal, so that scripts go on, and not if it would destroy nothing. */
    private boolean confirmed(InvalidationTarget target, InvalidationReport report) throws IOException {
        String where = " in the namespace " + target.client().namespace();
        if (purge && (all || terminal().attended())) {
            PurgeCount count = tryToCount(audit -> audit.countPurge(target.invalidation()));
            boolean harmless = new PurgeCount(0, true).equals(count) && !all && !target.isDigestAlone();
            return harmless
                    || terminal()
                            .confirm("Withdraw " + (all ? "everything" : "what matches") + where
                                    + ", and delete the bytes of "
                                    + (count == null ? "an unknown number of values" : report.extent(count))
                                    + " for good?");
        } else if (all) {
            Matches count = tryToCount(audit -> audit.count(target.invalidation()));
            return terminal()
                    .confirm("Withdraw everything" + where
                            + (count == null ? "" : " (" + InvalidationReport.extent(count) + ")") + "?");
        }
        return true;
    }

    /** Gives null if the server cannot count, which must not keep a bad value from being withdrawn. */
    private <T> @Nullable T tryToCount(Function<AuditClient, T> count) {
        try {
            return count.apply(new AuditClient(
                    client().attempts(COUNT_ATTEMPTS).timeout(COUNT_TIMEOUT).build()));
        } catch (LedgerException e) {
            if (e.isUnknownKey()) {
                throw e;
            }
            terminal().warn("cannot count what matches: " + e.getMessage());
            return null;
        }
    }
}
