package dev.cacheledger.audit;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.api.Archive;
import dev.cacheledger.api.Json;
import dev.cacheledger.blob.Blob;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.blob.BlobStore;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.ledger.ClaimBlobs;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.query.ReadReceipt;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.replay.MergedLog;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Receipt;
import dev.cacheledger.state.Table;
import dev.cacheledger.state.Tables;
import dev.cacheledger.store.ScratchTables;
import dev.cacheledger.wire.EventFiles;
import dev.cacheledger.wire.Subject;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;

/** Writes the log and its blobs as one {@link Archive}. It blocks, and keeps its list of blobs on disk. */
public record Exporter(LogSource source, StateReader state, BlobStore store) {
    private static final int EVENTS_PER_FILE = 1000;
    private static final long FILE_BYTES = 1024 * 1024;
    /** Even when a filter keeps nothing for long, the client must hear from us. */
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(20);

    public void export(ExportFilter filter, OutputStream out) throws IOException {
        try (ScratchTables wanted = new ScratchTables(source.scratch())) {
            new Run(filter, out, new Batch(wanted.tables())).write();
        }
    }

    private Outcome outcomeOf(Event event) {
        return state.ask(requireNonNull(event.change().id()), new ReadReceipt(Receipt.identityOf(event)))
                .await()
                .orElseThrow()
                .outcome();
    }

    private final class Run {
        private final ExportFilter filter;
        private final TarArchiveOutputStream tar;
        private final Batch wanted;
        private final MessageDigest checksum = Digest.Algorithm.SHA256.start();
        private long files;
        private long events;
        private long blobs;

        Run(ExportFilter filter, OutputStream out, Batch wanted) {
            this.filter = filter;
            this.wanted = wanted;
            this.tar = new TarArchiveOutputStream(out);
            tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
            tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_POSIX);
        }

        void write() throws IOException {
            add(Archive.HEAD, Json.write(new Archive.Head(Archive.FORMAT, Instant.now())));
            try (MergedLog log = new MergedLog(source)) {
                boolean more;
                do {
                    more = writeEvents(log);
                } while (more);
            }
            if (filter.keepsEveryBlob()) {
                store.list(info -> want(info.key()));
            }
            writeBlobs();
            add(Archive.TAIL, Json.write(new Archive.Tail(events, blobs, Digest.Algorithm.SHA256.finish(checksum))));
            tar.finish();
        }

        /** Writes one file, and returns whether the log has more. */
        private boolean writeEvents(MergedLog log) throws IOException {
            List<Event> batch = new ArrayList<>();
            ByteArrayOutputStream measured = new ByteArrayOutputStream();
            long start = System.nanoTime();
            Event next;
            do {
                next = log.next();
                Optional.ofNullable(next)
                        .flatMap(event -> filter.apply(event, Exporter.this::outcomeOf))
                        .ifPresent(event -> {
                            batch.add(event);
                            Subject.EVENTS.write(event, measured);
                            if (event.change() instanceof Insert insert
                                    && insert.content().usesBlobs()
                                    && !filter.keepsEveryBlob()) {
                                ClaimBlobs.keysOf(
                                                insert.namespace(),
                                                event.author().scope(),
                                                insert.content())
                                        .forEach(this::want);
                            }
                        });
            } while (next != null
                    && batch.size() < EVENTS_PER_FILE
                    && measured.size() < FILE_BYTES
                    && System.nanoTime() - start < LONGEST_SILENCE.toNanos());
            add(Archive.EVENTS + "%09d.avro".formatted(++files), EventFiles.write(batch));
            tar.flush();
            events += batch.size();
            return next != null;
        }

        private void want(BlobKey key) {
            if (filter.covers(key.namespace())) {
                wanted.put(Table.INDEX, key.path().getBytes(US_ASCII), new byte[0]);
                wanted.commit();
            }
        }

        /** One that has been evicted or purged is left out, and its claims come back as evicted. */
        private void writeBlobs() throws IOException {
            try (Tables.Rows paths = wanted.tables().scan(Table.INDEX)) {
                while (paths.hasNext()) {
                    BlobKey key = BlobKey.fromPath(new String(paths.next().key(), US_ASCII))
                            .orElseThrow();
                    try (Blob blob = store.open(key).orElse(null)) {
                        if (blob != null) {
                            add(Archive.BLOBS + key.path(), blob.info().size(), blob.stream());
                            blobs++;
                        }
                    }
                }
            }
        }

        private void add(String name, byte[] bytes) throws IOException {
            add(name, bytes.length, new ByteArrayInputStream(bytes));
        }

        private void add(String name, long size, InputStream in) throws IOException {
            TarArchiveEntry member = new TarArchiveEntry(name);
            member.setSize(size);
            member.setModTime(System.currentTimeMillis() / 1000 * 1000);
            tar.putArchiveEntry(member);
            checksum.update(name.getBytes(UTF_8));
            new DigestInputStream(in, checksum).transferTo(tar);
            tar.closeArchiveEntry();
        }
    }
}
