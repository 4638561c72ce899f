package dev.cacheledger.cli.report;

import dev.cacheledger.cli.common.Terminal;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The family of {@code report} commands. */
@Command(
        name = "report",
        synopsisSubcommandLabel = "COMMAND",
        description = "Cache Hipcheck's dependency reports, and gate CI on their review.")
public final class ReportCommand {
    private ReportCommand() {}

    public static CommandLine of(Terminal terminal) {
        return new CommandLine(new ReportCommand())
                .addSubcommand(new CheckCommand(terminal))
                .addSubcommand(new ReviewedCommand(terminal))
                .addSubcommand(new ListReportsCommand(terminal))
                .addSubcommand(new ShowCommand(terminal))
                .addSubcommand(new DeleteCommand(terminal))
                .addSubcommand(new ClearCommand(terminal));
    }
}
