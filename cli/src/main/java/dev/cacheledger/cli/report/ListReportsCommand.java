package dev.cacheledger.cli.report;

import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.Status;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/** Lists reports. */
@Command(name = "list", description = "List the cached reports.")
final class ListReportsCommand extends ClientCommand {
    @Override
    protected int run(LedgerClient client) {
        Stream<StoredReport> reports = client.list(ReportKeys.having(Map.of()))
                .filter(entry -> entry.status() == Status.HIT)
                .map(StoredReport::of);
        if (json) {
            printJsonList("reports", reports);
            return Exit.OK;
        }
        try (Columns table =
                new Columns(terminal(), "SHORTCODE", "REPO", "COMMIT", "POLICY", "HC", "MADE", "VERDICT")) {
            reports.forEach(report -> table.row(
                    report.shortcode(),
                    report.repo(),
                    ReportKeys.brief(report.commit()),
                    report.policy(),
                    ReportKeys.brief(report.hc()),
                    report.createdAt(),
                    report.standing()));
            if (table.isEmpty()) {
                terminal().warn("the namespace " + client.namespace() + " has no reports");
            }
        }
        return Exit.OK;
    }
}
