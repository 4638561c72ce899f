package dev.cacheledger.cli.command;

import dev.cacheledger.cli.Terminal;
import dev.cacheledger.node.Rebuild;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Folds a stopped server's log again. */
@Command(
        name = "rebuild",
        sortOptions = false,
        abbreviateSynopsis = true,
        description =
                "Drop all derived state, changelogs included, and fold the log again. Stop every node first, and give the options that `serve` has.")
public final class RebuildCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private NodeOptions options;

    public RebuildCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        return Rebuild.run(options.settings(), terminal);
    }
}
