package dev.cacheledger.cli.command;

import dev.cacheledger.api.EventView;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Explanations;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.KeyRef;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Prints a key's events. */
@Command(name = "history", description = "Show everything that happened to a key, oldest first.")
public final class HistoryCommand extends ClientCommand {
    @Mixin
    private KeyArgument key;

    @Override
    protected int run(LedgerClient client) {
        KeyRef ref = key.resolve(client);
        Optional<Instant> horizon = new AuditClient(client).horizon(ref);
        Stream<EventView> events = client.history(ref);
        if (json) {
            printJsonList(horizon.map(time -> Map.of("horizon", time)).orElse(Map.of()), "events", events);
            return Exit.OK;
        }
        try (Columns table = new Columns(terminal(), "TIME", "EVENT", "ACTOR", "RUN", "OUTCOME", "DETAIL")) {
            events.forEach(event -> table.row(
                    event.time(),
                    event.type(),
                    event.actor(),
                    event.run(),
                    event.outcome(),
                    Explanations.detail(event)));
            if (horizon.isPresent()) {
                table.flush();
                terminal().warn(Explanations.cut(horizon.get()));
            } else if (table.isEmpty()) {
                terminal().warn("nothing has ever happened to this key");
            }
        }
        return Exit.OK;
    }
}
