package dev.cacheledger.cli.report;

import dev.cacheledger.api.Preview;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.NamespaceHint;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.KeyRef;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Withdraws reports, and says how many. Each method returns the exit code. */
record Deletion(Terminal terminal, LedgerClient client, boolean json) {
    private static final String REASON = "deleted with `cacheledger report`";

    record Output(long deleted) {}

    int ofAll(boolean ask) throws IOException {
        return withdraw(null, ReportKeys.having(Map.of()), ask, Exit.OK);
    }

    /** Withdraws the reports that match. Exits 1 if there are none, since the filters are then probably mistyped. */
    int ofSome(@Nullable KeyRef id, Selector reports, boolean ask) throws IOException {
        return withdraw(id, reports, ask, Exit.NO);
    }

    private int withdraw(@Nullable KeyRef id, Selector selector, boolean ask, int exitIfNone) throws IOException {
        Invalidation reports = id == null ? Invalidation.of(selector) : Invalidation.of(id, selector);
        Preview preview = client.preview(reports);
        boolean none = preview.matched() == 0 && preview.complete();
        String count = (preview.complete() ? "" : "at least ") + Columns.count(preview.matched(), "report");
        if (ask && !none && !terminal.confirm("Delete " + count + " in the namespace " + client.namespace() + "?")) {
            terminal.warn("nothing was deleted; -y skips the question");
            return Exit.NO;
        }
        client.invalidate(reports.because(REASON));
        terminal.report(json, new Output(preview.matched()), "Deleted " + count + ".");
        if (none) {
            terminal.warn(NamespaceHint.standing(client, id, selector).nothingMatched(client.namespace()));
        }
        return none ? exitIfNone : Exit.OK;
    }
}
