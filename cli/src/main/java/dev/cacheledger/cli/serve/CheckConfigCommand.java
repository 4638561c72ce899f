package dev.cacheledger.cli.serve;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.config.LiveConfig;
import dev.cacheledger.node.ConfigCheck;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Checks a configuration without starting a node. */
@Command(name = "check-config", description = "Check a configuration file. It contacts nothing, and a mistake exits 2.")
public final class CheckConfigCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(paramLabel = "FILE", description = "What `serve --config` would be given.")
    private Path file = Path.of("");

    public CheckConfigCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        LiveConfig live = ConfigCheck.of(file);
        terminal.say(file + " can be used. "
                + (live.directory().isOpen()
                        ? "It has no tokens, so the server is open."
                        : "It has "
                                + Columns.count(
                                        requireNonNullElse(live.atStart().tokens(), List.of())
                                                .size(),
                                        "token") + " and "
                                + Columns.count(live.issuers().size(), "OIDC issuer") + "."));
        return Exit.OK;
    }
}
