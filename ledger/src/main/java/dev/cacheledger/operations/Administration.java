package dev.cacheledger.operations;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.Json;
import dev.cacheledger.audit.ExportFilter;
import dev.cacheledger.audit.Exporter;
import dev.cacheledger.audit.Importer;
import dev.cacheledger.audit.Verifier;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.event.Event;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.wire.EventFiles;
import io.vertx.core.Future;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Checks, exports and imports. A check or an export is a job that blocks, for a thread of its own. */
public record Administration(Verifier verifier, Exporter exporter, Importer importer, Blobs blobs) {
    /** Work that writes its result to a stream as it goes. */
    public interface Job {
        void writeTo(OutputStream out) throws IOException;
    }

    /** Writes a line of JSON for each report of progress, and one for the result. */
    public Job verify(Permit.Admin permit) {
        permit.requireEveryNamespace();
        return out -> verifier.run(line -> {
            try {
                out.write(Json.write(line));
                out.write('\n');
                out.flush();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    /** Exports what the permit is for. */
    public Future<Job> export(
            Permit.Admin permit, @Nullable Instant until, @Nullable String withoutWriter, boolean fromArchive) {
        return exporter.prepare(new ExportFilter(permit.namespace(), until, withoutWriter, fromArchive))
                .map(work -> work::accept);
    }

    /** Refuses unless an import whose first file of events is this one may begin. */
    public Future<Integer> checkImport(Permit.Admin permit, byte[] file) {
        return events(permit, file).compose(importer::checkStart).map(0);
    }

    /** Gives how many of the file's events were new. */
    public Future<Integer> importEvents(Permit.Admin permit, byte[] file) {
        return events(permit, file).compose(importer::append);
    }

    public Future<?> importHorizon(Permit.Admin permit, Instant horizon) {
        permit.requireEveryNamespace();
        return blobs.blocking(Executors.callable(() -> importer.setHorizon(horizon)));
    }

    public Future<?> importBlob(Permit.Admin permit, String path, Body body) {
        permit.requireEveryNamespace();
        BlobKey key = BlobKey.fromPath(path).orElseThrow(() -> new BadInput("path", "is not that of a blob"));
        return blobs.receive(body, key.digest().algorithm(), blobs.maxBytes(), upload -> blobs.put(key, upload));
    }

    private Future<List<Event>> events(Permit.Admin permit, byte[] file) {
        permit.requireEveryNamespace();
        return blobs.blocking(() -> EventFiles.read(file));
    }
}
