package dev.cacheledger.cli.report;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.api.Act;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.EventView;
import dev.cacheledger.api.Json;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.Status;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Prints a report. */
@Command(name = "show", description = "Print a report, and on standard error, its key and who let it through.")
final class ShowCommand extends ClientCommand {
    private static final int MAX_USES = 1000;
    private static final int USES_PRINTED = 10;

    /** @param uses the first runs that a {@code reviewed.txt} let through */
    record Output(@JsonUnwrapped StoredReport about, List<EventView> uses, JsonNode report) {}

    @Parameters(paramLabel = "ID", description = "An id or a shortcode.")
    private String id = "";

    @Override
    protected int run(LedgerClient client) throws IOException {
        EntryView entry =
                ReportKeys.find(client, terminal(), ReportKeys.parse(id)).orElse(null);
        if (entry == null) {
            return Exit.NO;
        } else if (entry.status() != Status.HIT) {
            terminal()
                    .warn("the report was made in the scope "
                            + ReportKeys.best(entry).orElseThrow().scope()
                            + "; read it with a token of that scope, or run `cacheledger report check` yourself");
            return Exit.NO;
        }
        Report report = Report.unpack(
                client.get(entry.id()).orElseThrow(() -> new IOException("the report was just withdrawn")));
        Output shown = new Output(
                StoredReport.of(entry),
                client.history(ReviewedFile.usesOf(client, entry.id()))
                        .filter(event -> event.type().equals("insert"))
                        .limit(MAX_USES)
                        .toList(),
                Json.MAPPER.readTree(report.json()));
        if (json) {
            terminal().json(shown);
        } else {
            describe(shown.about, shown.uses);
            report.errored().forEach(errored -> tell("Errored", errored.toString()));
            shown.report.toPrettyString().lines().forEach(terminal()::say);
        }
        return Exit.OK;
    }

    private void describe(StoredReport about, List<EventView> uses) {
        tell("Report", about.shortcode() + " (" + about.id() + ")");
        tell("Target", about.repo() + " at " + about.commit());
        tell("Policy", about.policy() + " (" + ReportKeys.brief(about.policyHash()) + ")");
        tell("Made", by(about.writer(), about.createdAt()) + ", with hc " + ReportKeys.brief(about.hc()));
        tell("Verdict", about.standing());
        Act review = about.review();
        if (review != null) {
            tell("Reviewed", by(review.actor(), review.time()) + (review.note() == null ? "" : ": " + review.note()));
        }
        uses.stream()
                .limit(USES_PRINTED)
                .forEach(use -> tell(
                        "Let through",
                        "from a reviewed.txt " + by(use.actor(), use.time())
                                + (use.run() == null ? "" : ", in run " + use.run())));
        if (uses.size() > USES_PRINTED) {
            tell("Let through", "more often; --json lists the first " + MAX_USES + " times");
        }
    }

    private static String by(String actor, Instant time) {
        return "by " + actor + " at " + Columns.show(time);
    }

    private void tell(String label, String text) {
        terminal().err().printf("%-12s %s%n", label, Text.escape(text));
    }
}
