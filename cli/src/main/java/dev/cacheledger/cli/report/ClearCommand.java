package dev.cacheledger.cli.report;

import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.client.LedgerClient;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Withdraws every report. */
@Command(name = "clear", description = "Withdraw every report, and nothing else. At a terminal, it asks first.")
final class ClearCommand extends ClientCommand {
    @Option(
            names = {"-y", "--yes"},
            order = 1,
            description = "Do not ask.")
    private boolean yes;

    @Override
    protected int run(LedgerClient client) throws IOException {
        return new Deletion(terminal(), client, json)
                .ofAll((terminal().interactive() || terminal().attended()) && !yes);
    }
}
