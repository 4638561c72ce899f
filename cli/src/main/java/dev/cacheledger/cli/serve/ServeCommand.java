package dev.cacheledger.cli.serve;

import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.node.CannotStart;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Runs a node until it is told to stop. */
@Command(
        name = "serve",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Run the server, with a Kafka broker of its own unless it is given one.")
public final class ServeCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private NodeOptions options;

    public ServeCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        try {
            return ServeProcess.run(options.settings(), terminal);
        } catch (CannotStart e) {
            terminal.warn(String.valueOf(e.getMessage()));
            return Exit.FAILED;
        }
    }
}
