package dev.cacheledger.cli.report;

import dev.cacheledger.api.Preview;
import dev.cacheledger.cli.Columns;
import dev.cacheledger.cli.Exit;
import dev.cacheledger.cli.Terminal;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import java.io.IOException;
import java.util.Map;

/** Withdraws reports, and says how many. Each method returns the exit code. */
record Deletion(Terminal terminal, LedgerClient client, boolean json) {
    private static final String REASON = "deleted with `cacheledger report`";

    record Deleted(long deleted) {}

    int ofAll(boolean ask) throws IOException {
        if (ask && !terminal.confirm("Delete every report in the namespace " + client.namespace() + "?")) {
            terminal.warn("nothing was deleted; -y skips the question");
            return Exit.NO;
        }
        withdraw(Invalidation.of(ReportKeys.having(Map.of())));
        return Exit.OK;
    }

    /** Filters that match nothing are more likely a slip than a wish. */
    int ofSome(Invalidation reports) {
        return withdraw(reports) > 0 ? Exit.OK : Exit.NO;
    }

    private long withdraw(Invalidation reports) {
        Preview preview = client.preview(reports);
        client.invalidate(reports.because(REASON));
        if (json) {
            terminal.json(new Deleted(preview.matched()));
        } else {
            terminal.say("Deleted " + (preview.complete() ? "" : "at least ")
                    + Columns.count(preview.matched(), "report") + ".");
        }
        return preview.matched();
    }
}
