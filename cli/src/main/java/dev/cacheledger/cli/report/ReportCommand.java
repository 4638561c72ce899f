package dev.cacheledger.cli.report;

import picocli.CommandLine.Command;

/** The family of {@code report} commands. */
@Command(
        name = "report",
        synopsisSubcommandLabel = "COMMAND",
        description = "Cache Hipcheck's dependency reports, and gate CI on their review.",
        subcommands = {
            CheckCommand.class,
            ReviewedCommand.class,
            ListReportsCommand.class,
            ShowCommand.class,
            DeleteCommand.class,
            ClearCommand.class
        })
public final class ReportCommand {}
