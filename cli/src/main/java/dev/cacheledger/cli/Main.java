package dev.cacheledger.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.cli.audit.ConflictsCommand;
import dev.cacheledger.cli.audit.DuCommand;
import dev.cacheledger.cli.audit.ExportCommand;
import dev.cacheledger.cli.audit.ImportCommand;
import dev.cacheledger.cli.audit.LogCommand;
import dev.cacheledger.cli.audit.ReadersCommand;
import dev.cacheledger.cli.audit.RestoreCommand;
import dev.cacheledger.cli.audit.StatsCommand;
import dev.cacheledger.cli.audit.VerifyCommand;
import dev.cacheledger.cli.command.ExplainCommand;
import dev.cacheledger.cli.command.GetCommand;
import dev.cacheledger.cli.command.HistoryCommand;
import dev.cacheledger.cli.command.InvalidateCommand;
import dev.cacheledger.cli.command.ListCommand;
import dev.cacheledger.cli.command.PutCommand;
import dev.cacheledger.cli.command.RedirectCommand;
import dev.cacheledger.cli.command.ReviewCommand;
import dev.cacheledger.cli.command.SignCommand;
import dev.cacheledger.cli.command.TokenCommand;
import dev.cacheledger.cli.common.Converters;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Launch;
import dev.cacheledger.cli.common.RawText;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.cli.fetch.FetchCommand;
import dev.cacheledger.cli.go.GoCacheCommand;
import dev.cacheledger.cli.job.CredentialHelperCommand;
import dev.cacheledger.cli.job.EnvCommand;
import dev.cacheledger.cli.job.RunsCommand;
import dev.cacheledger.cli.proofs.WitnessCommand;
import dev.cacheledger.cli.report.ReportCommand;
import dev.cacheledger.cli.run.RunCommand;
import dev.cacheledger.cli.serve.CheckConfigCommand;
import dev.cacheledger.cli.serve.RebuildCommand;
import dev.cacheledger.cli.serve.ServeCommand;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.files.FileFailures;
import dev.cacheledger.model.BadInput;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.security.cert.CertificateException;
import java.util.List;
import java.util.Set;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLHandshakeException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** Picks the command, runs it, and turns whatever it throws into a sentence and an exit code. */
public final class Main {
    private static final Set<String> SERVER_COMMANDS = Set.of("serve", "rebuild", "check-config");

    private Main() {}

    public static void main(String[] arguments) {
        System.exit(run(Terminal.system(), Launch.arguments(arguments)));
    }

    public static int run(Terminal terminal, String... given) {
        List<String> arguments = Habits.straighten(List.of(given));
        String name = arguments.isEmpty() ? "" : arguments.get(0);
        if (!areReadable(arguments)) {
            terminal.warn("an argument is not valid UTF-8");
            return Exit.USAGE;
        } else if (!isInstalled(name)) {
            terminal.warn("`" + name + "` needs the full archive, and this is the client alone");
            return Exit.FAILED;
        }
        // Building a command's model takes longer than most commands do, so only the one that is named is built.
        CommandLine line = Help.COMMANDS.contains(name) ? commandLine(terminal, List.of(name)) : everyCommand(terminal);
        int code = line.execute(arguments.toArray(String[]::new));
        line.getOut().flush();
        return terminal.out().checkError() && code == Exit.OK ? Exit.FAILED : code;
    }

    /** Arguments must be UTF-8, except the words of the command that {@code run} passes on after {@code --}. */
    private static boolean areReadable(List<String> arguments) {
        int own =
                arguments.indexOf("run") == 0 && arguments.contains("--") ? arguments.indexOf("--") : arguments.size();
        return arguments.stream().noneMatch(RawText::isLossy)
                && arguments.stream().limit(own).allMatch(RawText::isText);
    }

    private static Object command(String name, Terminal terminal) {
        return switch (name) {
            case "serve" -> new ServeCommand(terminal);
            case "check-config" -> new CheckConfigCommand(terminal);
            case "put" -> new PutCommand();
            case "get" -> new GetCommand();
            case "explain" -> new ExplainCommand();
            case "list" -> new ListCommand();
            case "history" -> new HistoryCommand();
            case "invalidate" -> new InvalidateCommand();
            case "review" -> new ReviewCommand();
            case "redirect" -> new RedirectCommand();
            case "run" -> new RunCommand();
            case "sign" -> new SignCommand();
            case "fetch" -> new FetchCommand();
            case "token" -> new TokenCommand(terminal);
            case "env" -> new EnvCommand();
            case "credential-helper" -> new CredentialHelperCommand();
            case "gocacheprog" -> new GoCacheCommand();
            case "runs" -> new RunsCommand();
            case "log" -> new LogCommand();
            case "readers" -> new ReadersCommand();
            case "conflicts" -> new ConflictsCommand();
            case "stats" -> new StatsCommand();
            case "du" -> new DuCommand();
            case "verify" -> new VerifyCommand();
            case "witness" -> new WitnessCommand();
            case "export" -> new ExportCommand();
            case "import" -> new ImportCommand();
            case "restore" -> new RestoreCommand();
            case "rebuild" -> new RebuildCommand(terminal);
            case "report" -> new ReportCommand();
            default -> throw new IllegalArgumentException(name);
        };
    }

    public static CommandLine everyCommand(Terminal terminal) {
        return commandLine(
                terminal, Help.COMMANDS.stream().filter(Main::isInstalled).toList());
    }

    private static boolean isInstalled(String command) {
        return !SERVER_COMMANDS.contains(command) || Main.class.getResource("/dev/cacheledger/node/Node.class") != null;
    }

    private static CommandLine commandLine(Terminal terminal, List<String> commands) {
        CommandSpec root = CommandSpec.wrapWithoutInspection(terminal)
                .name("cacheledger")
                .version("cacheledger "
                        + requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)"));
        root.addOption(CommandLine.Model.OptionSpec.builder("-V", "--version")
                .versionHelp(true)
                .description("Show the version.")
                .build());
        root.addOption(CommandLine.Model.OptionSpec.builder("-h", "--help")
                .usageHelp(true)
                .scopeType(CommandLine.ScopeType.INHERIT)
                .description("Show this help.")
                .build());
        root.usageMessage()
                .description("A shared cache for CI fleets, in which nothing is overwritten.")
                .footer(
                        "%n`cacheledger help COMMAND` has its options, and an example.",
                        "Exit codes: 0 success, 1 a miss or a failed gate, 2 bad usage, 3 any other failure.");
        CommandLine line = new CommandLine(root);
        commands.forEach(name -> line.addSubcommand(name, command(name, terminal)));
        Converters.register(line, terminal);
        Help.addTo(line);
        return line.setExpandAtFiles(false)
                .setUsageHelpWidth(Math.max(60, terminal.width() == 0 ? 100 : Math.min(100, terminal.width())))
                .setUsageHelpLongOptionsMaxWidth(28)
                .setOut(new PrintWriter(terminal.out(), false, UTF_8))
                .setErr(new PrintWriter(terminal.err(), true, UTF_8))
                .setParameterExceptionHandler((problem, unused) -> badUsage(terminal, problem))
                .setExecutionExceptionHandler((failure, unused, parsed) -> failed(terminal, failure));
    }

    private static int badUsage(Terminal terminal, ParameterException problem) {
        CommandLine command = problem.getCommandLine();
        if (!command.getSubcommands().isEmpty()
                && String.valueOf(problem.getMessage()).startsWith("Missing required subcommand")) {
            command.usage(command.getErr());
        } else {
            terminal.warn(String.valueOf(problem.getMessage()));
            CommandLine.UnmatchedArgumentException.printSuggestions(problem, command.getErr());
            terminal.err().println("See `" + command.getCommandSpec().qualifiedName() + " --help`.");
        }
        return Exit.USAGE;
    }

    /** What to try when a server gave no answer. */
    private static String adviceOn(@Nullable Throwable cause) {
        if (cause instanceof SSLHandshakeException && cause.getCause() instanceof CertificateException) {
            return "its certificate is not trusted for that name; CACHELEDGER_CA names a PEM file of authorities to trust";
        }
        return cause instanceof SSLException ? "does it speak plain http://?" : "is `cacheledger serve` running there?";
    }

    private static int failed(Terminal terminal, Exception failure) {
        if (failure instanceof IOException io) {
            terminal.warn(FileFailures.describe(io));
        } else if (failure instanceof LedgerException refused && refused.status() == 0) {
            terminal.warn(refused.getMessage() + "; " + adviceOn(refused.getCause()));
        } else if (failure instanceof LedgerException refused && refused.status() == 401) {
            terminal.warn(refused.getMessage() + " (--token, or CACHELEDGER_TOKEN)");
        } else if (failure instanceof BadInput
                || failure instanceof LedgerException
                || failure instanceof UncheckedIOException) {
            terminal.warn(String.valueOf(failure.getMessage()));
        } else {
            failure.printStackTrace(terminal.err());
        }
        int status = failure instanceof LedgerException refused ? refused.status() : -1;
        if (failure instanceof BadInput || status == 400) {
            return Exit.USAGE;
        }
        return failure instanceof LedgerException refused && refused.isUnknownKey() ? Exit.NO : Exit.FAILED;
    }
}
