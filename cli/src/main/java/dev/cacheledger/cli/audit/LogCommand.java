package dev.cacheledger.cli.audit;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.EventView;
import dev.cacheledger.api.Events;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Explanations;
import dev.cacheledger.cli.common.NamespaceHint;
import dev.cacheledger.cli.common.SelectorOptions;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Words;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Prints a namespace's events. */
@Command(name = "log", description = "Show a namespace's events, oldest first.")
public final class LogCommand extends ClientCommand {
    private static final Duration FOLLOW_PAUSE = Duration.ofMillis(500);

    @Mixin
    private SelectorOptions filters;

    @Option(
            names = {"-f", "--follow"},
            order = 10,
            description = "Go on showing new events.")
    private boolean follow;

    @Option(
            names = "--format",
            order = 11,
            paramLabel = "FORMAT",
            description = "table, jsonl or csv. --json is jsonl.")
    private String format = "table";

    @Option(names = "--archive", order = 12, description = "Search the archive, which has what has been forgotten.")
    private boolean archive;

    @Option(names = "--limit", order = 13, paramLabel = "N", description = "Stop after N events.")
    private long limit = Long.MAX_VALUE;

    private enum Format {
        TABLE,
        JSONL,
        CSV
    }

    @Override
    protected int run(LedgerClient client) throws InterruptedException {
        Format chosen = json ? Format.JSONL : Words.parse("--format", format, Format.class);
        if (limit < 1) {
            throw new BadInput("--limit", "must be at least 1");
        }
        Selector selector = filters.resolve(client);
        AuditClient audit = new AuditClient(client);
        Events page = page(audit, selector, null);
        Instant horizon = page.horizon();
        if (horizon != null
                && requireNonNullElse(selector.since(), Instant.EPOCH).isBefore(horizon)) {
            terminal().warn(Explanations.cut(horizon) + "; --archive searches the archive");
        }
        if (chosen == Format.CSV) {
            terminal()
                    .out()
                    .print(Csv.row(
                            "time", "type", "actor", "run", "scope", "outcome", "id", "parts", "digest", "detail"));
        }
        try (Columns table = new Columns(terminal(), "TIME", "EVENT", "ACTOR", "RUN", "OUTCOME", "KEY", "DETAIL")) {
            boolean said = false;
            long left = limit;
            while (true) {
                page.events().stream().limit(left).forEach(event -> print(chosen, table, event));
                left -= page.events().size();
                table.flush();
                said |= !page.events().isEmpty();
                if (!said && page.next() == null) {
                    terminal()
                            .warn(
                                    archive
                                            ? "Nothing in the archive of the namespace " + client.namespace()
                                                    + " matched. It has only what a sweep has sealed."
                                            : NamespaceHint.written(client, null, selector)
                                                    .nothingMatched(client.namespace()));
                    said = true;
                }
                if (left <= 0
                        || (page.next() == null && !follow)
                        || terminal().out().checkError()) {
                    return Exit.OK;
                } else if (page.next() == null) {
                    Thread.sleep(FOLLOW_PAUSE.toMillis());
                }
                page = page(audit, selector, page.resume());
            }
        }
    }

    private Events page(AuditClient audit, Selector selector, @Nullable String next) {
        return archive ? audit.archivedEvents(selector, next) : audit.events(selector, next);
    }

    private void print(Format chosen, Columns table, EventView event) {
        String parts = Explanations.pairs(event.parts());
        String detail = Explanations.detail(event);
        switch (chosen) {
            case JSONL -> terminal().json(event);
            case CSV ->
                terminal()
                        .out()
                        .print(Csv.row(
                                event.time(),
                                event.type(),
                                event.actor(),
                                event.run(),
                                event.scope(),
                                event.outcome(),
                                event.id(),
                                parts,
                                event.digest(),
                                detail));
            case TABLE ->
                table.row(
                        event.time(),
                        event.type(),
                        event.actor(),
                        event.run(),
                        event.outcome(),
                        parts.isEmpty() ? event.id() : parts,
                        detail);
        }
    }
}
