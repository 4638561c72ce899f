package dev.cacheledger.cli.audit;

import dev.cacheledger.api.Archive;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Draft;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.NamespaceHint;
import dev.cacheledger.cli.common.Progress;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Sizes;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Instant;
import org.apache.commons.io.input.TeeInputStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Saves a ledger. */
@Command(
        name = "export",
        description =
                "Write the events and blobs of a running server to one tar file: every namespace, unless --namespace picks one.")
public final class ExportCommand extends ClientCommand {
    @Parameters(paramLabel = "FILE", description = "It appears only once it is whole.")
    private Path file = Path.of("");

    @Option(names = "--until", order = 1, paramLabel = "TIME", description = "Leave out what came later, purges aside.")
    private @Nullable Instant until;

    @Option(names = "--without-writer", order = 2, paramLabel = "NAME", description = "Leave out this actor's events.")
    private @Nullable String withoutWriter;

    @Option(
            names = "--archive",
            order = 3,
            description = "Replay the archive, so that what has been forgotten is there too.")
    private boolean fromArchive;

    @Override
    protected int run(LedgerClient client) throws IOException {
        if (withoutWriter != null) {
            Text.checkIdentifier("--without-writer", withoutWriter);
        }
        Archive.Tail tail;
        try (Draft draft = Draft.of(file);
                InputStream archive = new TeeInputStream(
                        new AuditClient(client).export(namespaceGiven(), until, withoutWriter, fromArchive),
                        draft.out());
                Progress progress = new Progress(terminal())) {
            try {
                tail = ArchiveFile.check("the export", archive, bytes -> progress.show(-1, Sizes.format(bytes)));
            } catch (BadInput e) {
                throw new IOException(
                        "the export was cut off, or could not be written; the server's log may say why", e);
            }
            archive.transferTo(OutputStream.nullOutputStream());
            draft.sync();
            draft.finish();
        }
        report(
                tail,
                "Exported " + Columns.count(tail.events(), "event") + " and " + Columns.count(tail.blobs(), "blob")
                        + " to " + file + ".");
        if (tail.leftOut() > 0) {
            terminal()
                    .warn("It lacks " + Columns.count(tail.leftOut(), "key")
                            + " whose cut history could not be restated, and which an import will miss.");
        }
        if (tail.events() == 0 && tail.blobs() == 0) {
            terminal()
                    .warn("Nothing matched, so the export is empty."
                            + (namespaceGiven()
                                    ? NamespaceHint.written(client, null, Selector.ANY)
                                            .hint("There are entries in")
                                    : ""));
        } else if (withoutWriter != null && !fromArchive && !hasEventsBy(client, withoutWriter)) {
            terminal().warn("Nothing matched --without-writer " + withoutWriter + ", so it left nothing out.");
        }
        return Exit.OK;
    }

    private boolean hasEventsBy(LedgerClient client, String actor) {
        AuditClient audit = new AuditClient(client);
        Selector selector = Selector.ANY.withWriter(actor).withTimes(null, until);
        return namespaceGiven()
                ? audit.hasEvents(client.namespace(), selector)
                : audit.namespaces().namespaces().stream()
                        .anyMatch(granted -> audit.hasEvents(granted.name(), selector));
    }
}
