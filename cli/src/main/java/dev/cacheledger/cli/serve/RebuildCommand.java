package dev.cacheledger.cli.serve;

import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Progress;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.node.CannotStart;
import dev.cacheledger.node.Rebuild;
import dev.cacheledger.streams.Refold;
import java.io.IOException;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Folds a stopped server's log again. */
@Command(
        name = "rebuild",
        sortOptions = false,
        abbreviateSynopsis = true,
        description =
                "Drop a stopped node's state, and fold the log again. Other nodes do the same at their next start. Give the options that `serve` has.")
public final class RebuildCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private NodeOptions options;

    public RebuildCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        Refold.Result result;
        try (Progress progress = new Progress(terminal)) {
            result = Rebuild.run(
                    options.settings(), terminal.err(), (done, total) -> progress.show(done, total, "records"));
        } catch (CannotStart e) {
            terminal.warn(String.valueOf(e.getMessage()));
            return Exit.FAILED;
        }
        terminal.say(String.format(
                Locale.ROOT,
                "Folded %s in %.1f s. State digest: %s",
                Columns.count(result.records(), "event"),
                result.took().toMillis() / 1000.0,
                result.digest()));
        return Exit.OK;
    }
}
