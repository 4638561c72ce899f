package dev.cacheledger.cli.audit;

import dev.cacheledger.api.ReaderView;
import dev.cacheledger.cli.ClientCommand;
import dev.cacheledger.cli.Columns;
import dev.cacheledger.cli.Exit;
import dev.cacheledger.cli.Terminal;
import dev.cacheledger.cli.command.SelectorOptions;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Lists who was served something. */
@Command(
        name = "readers",
        description = {
            "List the actors and runs that were served a writer's values, a key or a digest.",
            "--since and --until are the times of the reads, and --part names a whole key."
        })
public final class ReadersCommand extends ClientCommand {
    @Mixin
    private SelectorOptions filters;

    public ReadersCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    protected int run(LedgerClient client) {
        Stream<ReaderView> readers = new AuditClient(client).readers(filters.resolve(client));
        if (json) {
            printJsonList("readers", readers);
        } else if (!print(terminal, readers)) {
            terminal.warn("nobody was served that, as far back as the access trail goes");
        }
        return Exit.OK;
    }

    /** Returns whether there were any. */
    public static boolean print(Terminal terminal, Stream<ReaderView> readers) {
        try (Columns table = new Columns(terminal, "READER", "RUN", "KEY", "VALUE", "WRITER", "TIMES", "LAST")) {
            readers.forEach(r -> table.row(r.actor(), r.run(), r.id(), r.digest(), r.writer(), r.count(), r.last()));
            return !table.isEmpty();
        }
    }
}
