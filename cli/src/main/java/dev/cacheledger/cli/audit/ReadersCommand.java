package dev.cacheledger.cli.audit;

import dev.cacheledger.api.ReaderView;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.NamespaceHint;
import dev.cacheledger.cli.common.SelectorOptions;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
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

    @Override
    protected int run(LedgerClient client) {
        Selector selector = filters.resolve(client);
        Stream<ReaderView> readers = new AuditClient(client).readers(selector);
        boolean any = json ? printJsonList("readers", readers) : print(terminal(), readers);
        boolean trailIsOff = warnIfTrailIsOff(terminal(), client);
        if (!any) {
            explainEmpty(client, selector.withTimes(null, null), trailIsOff);
        }
        return Exit.OK;
    }

    /** Says why there are no readers: nothing matched the filters, or what matched was never served. */
    private void explainEmpty(LedgerClient client, Selector claims, boolean trailIsOff) {
        Key key = claims.parts().isEmpty() ? null : client.key(claims.parts());
        NamespaceHint elsewhere = NamespaceHint.written(client, key, claims);
        if (client.list(key == null ? claims : claims.withId(key.id()))
                .findAny()
                .isEmpty()) {
            terminal()
                    .warn(elsewhere.nothingMatched(client.namespace())
                            + (key == null ? "" : " Here --part must name the whole key."));
        } else if (!trailIsOff) {
            terminal()
                    .warn("nobody was served that in the namespace " + client.namespace()
                            + ", as far back as the access trail goes." + elsewhere.hint("It also matches in"));
        }
    }

    /** Warns if the server records no lookups, and returns whether it warned. */
    public static boolean warnIfTrailIsOff(Terminal terminal, LedgerClient client) {
        boolean off = Boolean.FALSE.equals(new AuditClient(client).namespaces().accessTrail());
        if (off) {
            terminal.warn(
                    "the access trail is off on this server, so lookups are not recorded, and anyone may have been served");
        }
        return off;
    }

    /** Prints a table of readers, and returns whether there were any. */
    public static boolean print(Terminal terminal, Stream<ReaderView> readers) {
        try (Columns table = new Columns(terminal, "READER", "RUN", "KEY", "VALUE", "WRITER", "TIMES", "LAST")) {
            readers.forEach(r -> table.row(r.actor(), r.run(), r.id(), r.digest(), r.writer(), r.count(), r.last()));
            return !table.isEmpty();
        }
    }
}
