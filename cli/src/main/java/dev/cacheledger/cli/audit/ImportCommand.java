package dev.cacheledger.cli.audit;

import dev.cacheledger.api.Archive;
import dev.cacheledger.api.Json;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Progress;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.apache.commons.io.input.BoundedInputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Loads an export. Blobs go first, so that no claim is ever without its own. */
@Command(name = "import", description = "Load an export into an empty ledger. If it is interrupted, run it again.")
public final class ImportCommand extends ClientCommand {
    private record Output(long events, long blobs, long newEvents) {}

    @Parameters(paramLabel = "FILE", description = "It is checked whole before anything is loaded.")
    private Path file = Path.of("");

    private long blobs;
    private long newEvents;
    private boolean checked;

    @Override
    protected int run(LedgerClient client) throws IOException {
        AuditClient audit = new AuditClient(client);
        long size = Files.size(file);
        Archive.Tail tail;
        try (Progress progress = new Progress(terminal());
                InputStream in = Files.newInputStream(file)) {
            tail = ArchiveFile.check(file.toString(), in, bytes -> progress.show(bytes / (double) size, "checking"));
            ArchiveFile.each(file, "", member -> {
                if (member.name().startsWith(Archive.EVENTS) && !checked) {
                    audit.importEvents(bytesOf(member), true);
                    checked = true;
                } else if (member.name().startsWith(Archive.BLOBS)) {
                    audit.importBlob(member.name(), member.size(), () -> reopen(member));
                    progress.show(++blobs, tail.blobs(), "blobs");
                }
            });
            ArchiveFile.each(file, Archive.EVENTS, member -> {
                newEvents += audit.importEvents(bytesOf(member), false);
                progress.show(newEvents, tail.events(), "events");
            });
            ArchiveFile.each(
                    file,
                    Archive.HEAD,
                    member -> Optional.ofNullable(Json.MAPPER
                                    .readValue(bytesOf(member), Archive.Head.class)
                                    .horizon())
                            .ifPresent(audit::importHorizon));
        }
        String resumed =
                newEvents == tail.events() ? "" : " " + (tail.events() - newEvents) + " had taken effect already.";
        report(
                new Output(tail.events(), blobs, newEvents),
                "Imported " + Columns.count(tail.events(), "event") + " and " + Columns.count(blobs, "blob") + "."
                        + resumed
                        + (newEvents == 0
                                ? ""
                                : " This is a new log, with a Merkle tree of its own: the old one's checkpoints and witnesses do not apply to it."));
        return Exit.OK;
    }

    private static byte[] bytesOf(ArchiveFile.Member member) throws IOException {
        return member.bytes().readNBytes(Archive.MAX_EVENTS_BYTES + 1);
    }

    private InputStream reopen(ArchiveFile.Member member) {
        try {
            return BoundedInputStream.builder()
                    .setInputStream(
                            Channels.newInputStream(FileChannel.open(file).position(member.offset())))
                    .setMaxCount(member.size())
                    .get();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
