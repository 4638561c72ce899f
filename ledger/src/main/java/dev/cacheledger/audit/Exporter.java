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
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.query.ReadReceipt;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Receipt;
import dev.cacheledger.state.Rows;
import dev.cacheledger.state.Table;
import dev.cacheledger.store.ScratchTables;
import dev.cacheledger.wire.EventFiles;
import dev.cacheledger.wire.Subject;
import io.vertx.core.Future;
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
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.io.function.IOConsumer;

/** Writes the events and the blobs as one {@link Archive}. It keeps its list of blobs on disk. */
public record Exporter(ExportSources sources, BlobStore store) {
    private static final int EVENTS_PER_FILE = 1000;
    private static final long FILE_BYTES = 1024 * 1024;
    /** Even when a filter keeps nothing for long, the client must hear from us. */
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(20);

    /** Refuses, or gives the work, which blocks. */
    public Future<IOConsumer<OutputStream>> prepare(ExportFilter filter) {
        return sources.choose(filter).map(source -> out -> {
            try (ScratchTables wanted = new ScratchTables(sources.log().scratch())) {
                new Run(filter, out, new Batch(wanted.tables())).write(source);
            }
        });
    }

    private Outcome outcomeOf(Event event) {
        return sources.state()
                .ask(requireNonNull(event.change().id()), new ReadReceipt(Receipt.identityOf(event)))
                .await()
                .orElseThrow()
                .outcome();
    }

    private final class Run implements ExportSources.Sink {
        private final ExportFilter filter;
        private final TarArchiveOutputStream tar;
        private final Batch wanted;
        private final MessageDigest checksum = Digest.Algorithm.SHA256.start();
        private final List<Event> batch = new ArrayList<>();
        private final ByteArrayOutputStream measured = new ByteArrayOutputStream();
        private long sentAt = System.nanoTime();
        private long files;
        private long leftOut;
        private long events;
        private long blobs;

        Run(ExportFilter filter, OutputStream out, Batch wanted) {
            this.filter = filter;
            this.wanted = wanted;
            this.tar = new TarArchiveOutputStream(out);
            tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
            tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_POSIX);
        }

        void write(ExportSources.Source source) throws IOException {
            add(Archive.HEAD, Json.write(new Archive.Head(Archive.FORMAT, Instant.now(), source.horizon())));
            source.events().sendTo(this);
            writeEvents();
            if (filter.keepsEveryBlob()) {
                store.list(info -> want(info.key()));
            }
            writeBlobs();
            add(
                    Archive.TAIL,
                    Json.write(new Archive.Tail(events, blobs, Digest.Algorithm.SHA256.finish(checksum), leftOut)));
            tar.finish();
        }

        @Override
        public void accept(Event next) throws IOException {
            filter.apply(next, Exporter.this::outcomeOf).ifPresent(event -> {
                batch.add(event);
                Subject.EVENTS.write(Subject.EVENTS.current(), event, measured);
                if (event.change() instanceof Insert insert
                        && insert.content().usesBlobs()
                        && !filter.keepsEveryBlob()) {
                    ClaimBlobs.keysOf(insert.namespace(), event.author().scope(), insert.content())
                            .forEach(this::want);
                }
            });
            if (batch.size() >= EVENTS_PER_FILE || measured.size() >= FILE_BYTES) {
                writeEvents();
            }
            pause();
        }

        @Override
        public void pause() throws IOException {
            if (System.nanoTime() - sentAt >= LONGEST_SILENCE.toNanos()) {
                writeEvents();
            }
        }

        @Override
        public void leftOut(int keys) {
            leftOut += keys;
        }

        private void writeEvents() throws IOException {
            add(Archive.EVENTS + "%09d.avro".formatted(++files), EventFiles.write(batch));
            tar.flush();
            events += batch.size();
            batch.clear();
            measured.reset();
            sentAt = System.nanoTime();
        }

        private void want(BlobKey key) {
            if (filter.covers(key.namespace())) {
                wanted.put(Table.INDEX, key.path().getBytes(US_ASCII), new byte[0]);
                wanted.commit();
            }
        }

        /** One that has been evicted or purged is left out, and its claims come back as evicted. */
        private void writeBlobs() throws IOException {
            try (Rows paths = wanted.tables().scan(Table.INDEX)) {
                while (paths.hasNext()) {
                    BlobKey key = BlobKey.fromPath(new String(paths.next().key(), US_ASCII))
                            .orElseThrow();
                    try (Blob blob = store.openWhole(key).orElse(null)) {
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
